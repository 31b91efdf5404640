"""Time and peak memory of `sums --count`, whole process, beside two baselines."""

import argparse
from pathlib import Path
from random import Random

import chart
import harness
from families import FAMILIES, HOSTILE, STANDARD
from harness import Run

MODULI = [16777213, 2**24, 14414400]
QUICK_MODULI = [1048573, 2**20, 720720]


def measure(name: str, m: int, arguments: argparse.Namespace) -> tuple[Run, Run]:
    """Prints the family's row, and returns the runs of subsum and of the better baseline."""
    with harness.list_file(FAMILIES[name](m, Random(arguments.seed))) as path:
        ours: harness.Command = [harness.subsum(), "sums", path, "--mod", m, "--count"]
        theirs: harness.Command = [harness.baseline("bitset"), m, path]
        auto, bitset = harness.side_by_side([ours, theirs], arguments.cut_off)
        # Once it is far behind the bitset, waiting for it changes no ratio.
        patience = arguments.cut_off if arguments.patient else max(1.0, 3 * bitset.seconds)
        patience = min(patience, arguments.cut_off)
        rolling = harness.run([harness.baseline("rolling"), m, path], patience)
    sums = harness.agreed_answer(name, [harness.finished(auto), bitset, rolling])
    better = min(bitset, rolling, key=lambda run: run.seconds)
    speed_up = harness.ratio(better.seconds / auto.seconds)
    harness.print_row(name, sums, *map(describe, (auto, bitset, rolling)), speed_up)
    return auto, better


def describe(run: Run) -> str:
    return f"over {harness.duration(run.seconds)}" if run.code is None else harness.cell(run)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("moduli", nargs="*", type=int, help=f"default: {MODULI}")
    parser.add_argument("--quick", action="store_true", help="moduli near 2^20, cut off at 2 s")
    parser.add_argument("--hostile", action="store_true", help="the families aimed at the chooser")
    parser.add_argument("--patient", action="store_true", help="always wait for the rolling hash")
    parser.add_argument("--cut-off", type=float, help="seconds that a baseline may take")
    parser.add_argument("--chart", type=Path, help="draw the last table in this SVG file")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    arguments.cut_off = arguments.cut_off or (2.0 if arguments.quick else harness.CUT_OFF_SECONDS)
    print(harness.machine())
    for m in arguments.moduli or (QUICK_MODULI if arguments.quick else MODULI):
        harness.print_header(f"m = {m}", "sums", "subsum", "bitset", "rolling hash", "speed-up")
        names = HOSTILE if arguments.hostile else STANDARD
        runs = {name: measure(name, m, arguments) for name in names}
        mean = harness.geometric_mean(
            [theirs.seconds / ours.seconds for ours, theirs in runs.values()]
        )
        harness.print_row("geometric mean", "", "", "", "", harness.ratio(mean))
        if arguments.chart:
            title = f"All sums modulo {m}: whole process, logarithmic scale"
            arguments.chart.write_text(chart.bars(title, ["subsum", "better baseline"], runs))


if __name__ == "__main__":
    main()

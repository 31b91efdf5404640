"""Ordinary subset sum beside OR-Tools, a plain bitset and dpss, and auto beside each engine.

Times are those of solving alone. Every solver that finishes must give the same answer, but for a
peer that works in floating point: its wrong answers are marked, and its time does not count.
"""

import argparse
import json
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import harness
import peers
from harness import Run, duration, ratio
from integers import FAMILIES, Instance

BELOW, NEAREST, FEWEST = ("--closest", "below"), ("--closest", "any"), ("--fewest",)
MANY = (10**3, 10**4, 10**5, 10**6)
Rows = Sequence[tuple[str, Sequence[int], Sequence[str]]]
STANDARD: Rows = [
    ("pthree", MANY, BELOW),
    ("psix", MANY, BELOW),
    ("evenodd", MANY, BELOW),
    ("ptwelve", (10**2, 10**3, 10**4, 10**5), BELOW),
    ("avis", (10**3, 10**4), BELOW),
    ("almost", (10**3, 10**4), BELOW),
    ("todd", (20, 40, 60), BELOW),
    ("planted", (40, 50, 60), BELOW),
    ("invoices", (50, 200, 1000), FEWEST),
]
HOSTILE: Rows = [
    ("debits", (100, 5000), ("--size", "3")),
    ("debits", (100, 5000), ("--size", "2..4", "--tolerance", "5")),
    ("rounded", (100, 5000), NEAREST + FEWEST),
    ("almost", (1000,), NEAREST + FEWEST),
    ("ptwelve", (1000,), FEWEST),
    ("planted", (200,), BELOW),
    ("fringe", (100,), NEAREST),
    ("narrow", (100,), NEAREST),
    ("lattices", (100, 300), BELOW),
]
LISTED: Rows = [("debits", (20, 30), ()), ("invoices", (18, 24), ()), ("pthree", (20, 26), ())]
ENGINES = ("core", "branch", "runs", "bitset", "balance", "halves", "sketch")
PEER_MEMORY = 4 << 30
# Beyond its cut-off, for a peer to start and to read its input.
START_UP_SECONDS = 0.7


@dataclass(frozen=True)
class Case:
    family: str
    n: int
    options: Sequence[str]
    path: Path
    target: int

    def solve(self, *more: str, cut_off: float = harness.CUT_OFF_SECONDS) -> Run:
        """A run of subsum whose time is that of solving, and whose answer can be compared."""
        options = [*self.options, *more, "--json", "--stats", "--time-limit", f"{cut_off:.6f}"]
        command: harness.Command = [
            harness.subsum(),
            "find",
            self.path,
            "--target",
            self.target,
            *options,
        ]
        runs = [harness.run_once(command, cut_off + 5)]
        if runs[0].code in (0, 1) and runs[0].seconds < 1.0:
            runs += [harness.run_once(command, cut_off + 5) for _ in range(4)]
        finished = [run for run in runs if run.code in (0, 1)]
        if not finished:
            return replace(runs[0], code=None, seconds=cut_off)
        best = min(finished, key=lambda run: run.stat("solve"))
        return replace(best, code=0, seconds=best.stat("solve"), stdout=self.gist(best.stdout))

    def gist(self, output: str) -> str:
        """What every right answer has in common."""
        if "--all" in self.options:
            return str(output.count('"found"'))
        answer = json.loads(output)
        if answer["status"] == "found" and "--fewest" in self.options:
            return str(sum(int(item["count"]) for item in answer["items"]))
        return str(answer["sum" if "--closest" in self.options else "status"])

    def peer(self, name: str, cut_off: float) -> Run:
        program: harness.Command
        if name == "bitset":
            program, patience = [harness.baseline("knapsack")], cut_off
        else:
            program, patience = [peers.python(), peers.__file__, name], cut_off + START_UP_SECONDS
        run = harness.run_once([*program, self.path, self.target], patience, PEER_MEMORY)
        if run.code != 0:
            return replace(run, code=None, seconds=cut_off)
        return replace(run, seconds=run.stat("solve"))


@contextmanager
def case_of(family: str, n: int, options: Sequence[str], instance: Instance) -> Iterator[Case]:
    with harness.list_file(instance.items) as path:
        yield Case(family, n, options, path, instance.target)


def cases(rows: Rows, arguments: argparse.Namespace) -> Iterator[Case]:
    for family, sizes, options in rows:
        for n in sizes[:1] if arguments.quick else sizes:
            with case_of(family, n, options, FAMILIES[family](n, Random(arguments.seed))) as case:
                yield case


def describe(run: Run) -> str:
    return "no answer" if run.code is None else duration(run.seconds)


def speed_up(ours: Run, theirs: Run) -> str:
    if ours.code is None:
        return ""
    return ("over " if theirs.code is None else "") + ratio(theirs.seconds / ours.seconds)


def beside_peers(arguments: argparse.Namespace) -> None:
    columns = ("subsum", "engine", "peak", "reading", "OR-Tools", "plain bitset", "speed-up")
    harness.print_header("family", "n", *columns)
    # A peer that gave no answer is not asked about more items, unless it is given longer.
    beaten: dict[tuple[str, str], Run] = {}
    for case in cases(STANDARD, arguments):
        ours = case.solve()
        if ours.code is None:
            raise SystemExit(f"{case.family}: subsum failed: {ours.stderr}")
        names = ["CP-SAT", "branch and bound", "divide and conquer", "bitset"]
        names = (
            ["CP-SAT, fewest"] if case.options == FEWEST else names + ["64 items"] * (case.n <= 64)
        )
        patience = min(max(arguments.cut_off, 12 * ours.seconds), harness.CUT_OFF_SECONDS)
        beaten = {key: run for key, run in beaten.items() if run.seconds >= patience}
        runs = {
            name: beaten.get((case.family, name)) or case.peer(name, patience) for name in names
        }
        beaten |= {(case.family, name): run for name, run in runs.items() if run.code is None}
        bitset = runs.pop("bitset", None)
        harness.agreed_answer(case.family, [ours, bitset or ours])
        wrong = [name for name, run in runs.items() if run.answer not in (None, ours.answer)]
        sign = -1 if case.options == FEWEST else 1
        if any(sign * int(runs[name].stdout) > sign * int(ours.stdout) for name in wrong):
            raise SystemExit(f"{case.family}, n = {case.n}: a peer has a better answer: {runs}")
        runs |= {name: replace(runs[name], code=None, seconds=patience) for name in wrong}
        name, tools = min(runs.items(), key=lambda each: (each[1].code is None, each[1].seconds))
        notes = [name] * (tools.code is not None) + [f"{each} is wrong" for each in wrong]
        harness.print_row(
            case.family,
            case.n,
            duration(ours.seconds),
            ours.stderr.partition("engine: ")[2].partition("\n")[0],
            f"{ours.peak_bytes / 2**20:.0f} MB",
            duration(ours.stat("read")),
            describe(tools) + (f" ({'; '.join(notes)})" if notes else ""),
            describe(bitset) if bitset else "",
            speed_up(ours, min(tools, bitset or tools, key=lambda run: run.seconds)),
        )


def beside_dpss(arguments: argparse.Namespace) -> None:
    harness.print_header("`--all`", "n", "matches", "subsum", "dpss", "speed-up")
    for case in cases([(family, sizes, ("--all",)) for family, sizes, _ in LISTED], arguments):
        ours, theirs = case.solve(), case.peer("dpss", 2 * arguments.cut_off)
        matches = harness.agreed_answer(case.family, [ours, theirs])
        times = (describe(ours), describe(theirs), speed_up(ours, theirs))
        harness.print_row(case.family, case.n, matches, *times)


def beside_engines(arguments: argparse.Namespace) -> None:
    harness.print_header("family", "n", "options", "auto", "best forced engine", "auto / best")
    # The largest instances take long and add no kind of choice.
    smaller = [
        (family, sizes[:-1] if len(sizes) > 2 else sizes, o) for family, sizes, o in STANDARD
    ]
    for case in cases([*smaller, *HOSTILE], arguments):
        auto = case.solve(cut_off=5 * arguments.cut_off)
        patience = min(0.02 + 2 * auto.seconds, arguments.cut_off)
        forced = {name: case.solve("--engine", name, cut_off=patience) for name in ENGINES}
        times = {name: run.seconds for name, run in forced.items() if run.code is not None}
        if times:
            harness.agreed_answer(case.family, [auto, *forced.values()])
        name, best = min(times.items(), key=lambda each: each[1], default=("", math.inf))
        others = (f"{duration(best)} ({name})", f"{auto.seconds / best:.2f}") if times else ("", "")
        harness.print_row(case.family, case.n, " ".join(case.options), describe(auto), *others)


def main() -> None:
    tables = {"peers": beside_peers, "listing": beside_dpss, "engines": beside_engines}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(tables), help="print one table")
    parser.add_argument("--quick", action="store_true", help="the smallest size of each family")
    parser.add_argument("--cut-off", type=float, help="seconds that a peer may take (default 2)")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    arguments.cut_off = arguments.cut_off or (0.5 if arguments.quick else 2.0)
    print(harness.machine())
    for name in [arguments.only] if arguments.only else tables:
        tables[name](arguments)


if __name__ == "__main__":
    main()

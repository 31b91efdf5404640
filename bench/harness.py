"""What every benchmark shares: building, timing whole processes under caps, and tables."""

import functools
import math
import os
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGET = ROOT / "target"
CUT_OFF_SECONDS = 60.0
MEMORY_CAP_BYTES = 10 << 30
# A short run is repeated for about this long, and its best time counts.
REPEAT_SECONDS = 0.5
MOST_RUNS = 60
# Any but a long run is repeated, since a virtual machine is slow to hand out memory at first.
FEWEST_RUNS, LONG_SECONDS = 3, 5.0

Command = Sequence[str | int | Path]


@dataclass(frozen=True)
class Run:
    """One measured command. `code` is None if it was cut off or killed."""

    code: int | None
    seconds: float
    peak_bytes: int
    stdout: str
    stderr: str

    @property
    def answer(self) -> str | None:
        return self.stdout.strip() if self.code == 0 else None

    def stat(self, name: str) -> float:
        """A number that `--stats` printed, such as `read` or `solve`."""
        found = re.search(rf"^{re.escape(name)}: ([\d.]+)", self.stderr, re.MULTILINE)
        if found is None:
            sys.exit(f"no {name!r} among the stats:\n{self.stderr}")
        return float(found[1])


def _cargo_build(*arguments: str, rustflags: str | None = None) -> None:
    environment = os.environ | ({} if rustflags is None else {"RUSTFLAGS": rustflags})
    subprocess.run(["cargo", "build", "--quiet", *arguments], cwd=ROOT, env=environment, check=True)


@functools.cache
def subsum() -> Path:
    """The binary as users build it, or the one that the variable SUBSUM names."""
    if "SUBSUM" in os.environ:
        return Path(os.environ["SUBSUM"]).resolve()
    _cargo_build("--release", "--package", "subsum-cli", "--target-dir", str(TARGET))
    return TARGET / "release" / "subsum"


@functools.cache
def baseline(name: str) -> Path:
    """A program of bench/baselines. Unlike subsum, it is compiled for this very CPU."""
    folder = TARGET / "baselines"
    arguments = ["--release", "--package", "subsum-baselines", "--example", name]
    _cargo_build(*arguments, "--target-dir", str(folder), rustflags="-C target-cpu=native")
    return folder / "release" / "examples" / name


def run_once(
    command: Command, cut_off: float = CUT_OFF_SECONDS, memory: int = MEMORY_CAP_BYTES
) -> Run:
    arguments = [str(part) for part in (baseline("measure"), cut_off, memory, *command)]
    done = subprocess.run(
        arguments, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=True
    )
    stderr, _, report = done.stderr.rstrip().rpartition("\n")
    code, seconds, peak = report.split()
    if code == "cut":
        return Run(None, cut_off, int(peak), done.stdout, stderr)
    return Run(int(code), float(seconds), int(peak), done.stdout, stderr)


def side_by_side(commands: Sequence[Command], cut_off: float = CUT_OFF_SECONDS) -> list[Run]:
    """The quickest of several runs of each command. They take turns, so that all meet the same
    noise. One that is cut off or killed counts as its cut-off."""
    best = [run_once(command, cut_off) for command in commands]
    for done in range(1, MOST_RUNS):
        for at, command in enumerate(commands):
            seconds = best[at].seconds
            is_due = done * seconds < REPEAT_SECONDS or (
                done < FEWEST_RUNS and seconds < LONG_SECONDS
            )
            if is_due and best[at].code is not None:
                best[at] = min(best[at], run_once(command, cut_off), key=lambda run: run.seconds)
    return best


def run(command: Command, cut_off: float = CUT_OFF_SECONDS) -> Run:
    return side_by_side([command], cut_off)[0]


def finished(measured: Run) -> Run:
    """Ends the benchmark unless the run gave an answer."""
    if measured.code not in (0, 1):
        sys.exit(f"a run that must finish ended with {measured.code}:\n{measured.stderr}")
    return measured


def agreed_answer(label: str, runs: Iterable[Run]) -> str:
    """What every run that finished printed. Ends the benchmark if they differ."""
    answers = {each.answer for each in runs if each.answer is not None}
    if len(answers) != 1:
        sys.exit(f"{label}: expected one answer, got {sorted(answers)}")
    return answers.pop()


@contextmanager
def list_file(items: Iterable[object]) -> Iterator[Path]:
    """A temporary plain list, one item a line."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "items.txt"
        path.write_text("".join(f"{item}\n" for item in items))
        yield path


def geometric_mean(ratios: Sequence[float]) -> float:
    return math.exp(sum(map(math.log, ratios)) / len(ratios))


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def ratio(value: float) -> str:
    return f"{value:,.0f}×" if value >= 100 else f"{value:.1f}×"


def cell(measured: Run) -> str:
    """Time and peak memory."""
    if measured.code not in (0, 1):
        return "cut off"
    return f"{duration(measured.seconds)}, {measured.peak_bytes / 2**20:.0f} MB"


def print_header(*columns: str) -> None:
    print()
    print_row(*columns)
    print_row(*["---"] * len(columns))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    text = cpuinfo.read_text() if cpuinfo.exists() else ""
    model = re.search(r"model name\s*: (.*)", text)
    vectors = next((name for name in ("avx512f", "avx2") if name in text), platform.machine())
    return f"{model[1] if model else platform.processor()}, {os.cpu_count()} cores, {vectors}"

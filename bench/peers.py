"""Runs one peer on one list: `peers.py PEER FILE TARGET`, in the environment of `python()`.

It prints the answer, and on stderr the time to solve, which leaves out imports and reading.
The answer is the best sum at most the target, the least size, or the number of matches.
"""

import functools
import subprocess
import sys
import time
import venv
from collections.abc import Callable
from functools import partial
from pathlib import Path

PACKAGES = ["ortools==9.15.6755", "dpss==0.23.3"]
ENVIRONMENT = Path(__file__).resolve().parent.parent / "target" / "peers"

# Takes the items and the target, and returns the call to time.
Peer = Callable[[list[int], int], Callable[[], int]]


@functools.cache
def python() -> Path:
    """An interpreter that has the peers, installed on first use."""
    interpreter = ENVIRONMENT / "bin" / "python"
    if not interpreter.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    subprocess.run([interpreter, "-m", "pip", "install", "--quiet", *PACKAGES], check=True)
    return interpreter


def knapsack(kind: str, items: list[int], target: int) -> Callable[[], int]:
    from ortools.algorithms.python import knapsack_solver

    def solve() -> int:
        solver_type = getattr(knapsack_solver.SolverType, f"KNAPSACK_{kind}_SOLVER")
        solver = knapsack_solver.KnapsackSolver(solver_type, kind)
        solver.init(items, [items], [target])
        return int(solver.solve())

    return solve


def cp_sat(fewest: bool, items: list[int], target: int) -> Callable[[], int]:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in items]
    total, size = cp_model.LinearExpr.weighted_sum(taken, items), cp_model.LinearExpr.sum(taken)
    if fewest:
        model.add(total == target)
        model.add(size >= 1)
        model.minimize(size)
    else:
        model.add(total <= target)
        model.maximize(total)

    def solve() -> int:
        solver = cp_model.CpSolver()
        # The default gap is measured in floating point, and accepts a near miss on large numbers.
        solver.parameters.absolute_gap_limit = 0
        if solver.solve(model) != cp_model.OPTIMAL:
            sys.exit("not proved best")
        return int(solver.value(size if fewest else total))

    return solve


def dpss_all(items: list[int], target: int) -> Callable[[], int]:
    import dpss

    return lambda: len(dpss.find_subset(items, target, len(items)))


PEERS: dict[str, Peer] = {
    "branch and bound": partial(knapsack, "MULTIDIMENSION_BRANCH_AND_BOUND"),
    "64 items": partial(knapsack, "64ITEMS"),
    "divide and conquer": partial(knapsack, "DIVIDE_AND_CONQUER"),
    "CP-SAT": partial(cp_sat, False),
    "CP-SAT, fewest": partial(cp_sat, True),
    "dpss": dpss_all,
}

if __name__ == "__main__":
    name, path, goal = sys.argv[1:]
    call = PEERS[name]([int(word) for word in Path(path).read_text().split()], int(goal))
    started = time.perf_counter()
    print(call())
    print(f"solve: {time.perf_counter() - started:.6f} s", file=sys.stderr)

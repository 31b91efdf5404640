"""One search split into independent shards, on any ``concurrent.futures.Executor``."""

import operator
import time
import uuid
from concurrent.futures import CancelledError, Executor, Future
from queue import Empty, SimpleQueue

from . import _native
from ._arguments import Question, Solver
from ._results import LimitReached, Subset

# The search takes about 2^(n/2) steps. A shard that has started in another process cannot be
# stopped, so it is kept to about a second; but each is a task, and has lists of its own to build.
_STEPS_LOG2_PER_SHARD = 24
_FEWEST_SHARDS_LOG2 = 4
_MOST_SHARDS_LOG2 = 12
# Windows does not interrupt a wait for Ctrl-C.
_LONGEST_WAIT_SECONDS = 0.1


class _Search:
    """The task that each shard runs. Threads share it, and other processes get a copy."""

    def __init__(self, items: _native.Items, question: Question, solver: Solver) -> None:
        self.items, self.question, self.solver = items, question, solver
        self.over = False
        # Dask takes equal tasks for one, and cancelling this search must not cancel another.
        self.name = uuid.uuid4()

    def run_shard(self, index: int, shards: int) -> Subset | None:
        """Return a match, or ``None`` if this shard was searched to its end."""
        question = self.question._replace(shard=(index, shards))
        try:
            return _native.find(self.items, question, self.solver._replace(stop=lambda: self.over))
        except LimitReached as reached:
            if reached.limit != "shard":
                raise
        return None


def find_across(
    executor: Executor, shards: int | None, items: _native.Items, question: Question, solver: Solver
) -> Subset | None:
    """Return the first match of any shard, or ``None`` once every shard has finished without."""
    if shards is None:
        wanted_log2 = len(items) // 2 - _STEPS_LOG2_PER_SHARD
        shards = 1 << min(max(wanted_log2, _FEWEST_SHARDS_LOG2), _MOST_SHARDS_LOG2)
    elif operator.index(shards) < 1:
        raise ValueError("shards: give a whole number, 1 or more")
    _native.validate(items, question, solver)
    deadline = time.monotonic() + (float("inf") if solver.time_limit is None else solver.time_limit)
    search = _Search(items, question, solver._replace(threads=solver.threads or 1))
    futures: list[Future[Subset | None]] = []
    # Unlike as_completed, callbacks also report futures that someone else has cancelled.
    finished: SimpleQueue[Future[Subset | None]] = SimpleQueue()
    try:
        for index in range(shards):
            futures.append(executor.submit(search.run_shard, index, shards))
            futures[-1].add_done_callback(finished.put)
        return _first_match(finished, shards, deadline)
    finally:
        for future in reversed(futures):
            future.cancel()
        search.over = True


def _first_match(
    finished: SimpleQueue[Future[Subset | None]], shards: int, deadline: float
) -> Subset | None:
    failure: Exception | None = None
    for _ in range(shards):
        future = _next_before(finished, deadline)
        try:
            if subset := future.result():
                return subset
        except ValueError:
            raise
        except CancelledError:
            failure = failure or LimitReached("a shard was cancelled", "cancelled")
        except Exception as error:
            # This shard's part is unknown, but a match elsewhere would still be an answer.
            failure = failure or error
    if failure:
        raise failure
    return None


def _next_before(
    finished: SimpleQueue[Future[Subset | None]], deadline: float
) -> Future[Subset | None]:
    while True:
        left = deadline - time.monotonic()
        try:
            return finished.get(timeout=min(max(left, 0), _LONGEST_WAIT_SECONDS))
        except Empty:
            if left <= 0:
                message = "the time limit was reached; try a larger time_limit"
                raise LimitReached(message, "time") from None

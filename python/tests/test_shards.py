"""One search over threads, processes and a Dask cluster."""

import multiprocessing
import os
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster, WorkerPlugin

import subsum


class Scripted(Executor):
    """Runs each task at once, unless `fate(index, future)` returns true, having dealt with it."""

    def __init__(self, fate):
        self.fate, self.futures = fate, []

    def submit(self, task, /, *args):
        future = Future()
        if not self.fate(len(self.futures), future):
            future.set_result(task(*args))
        self.futures.append(future)
        return future


class DieAtFirstTask(WorkerPlugin):
    """Ends the process of the first worker to start a task, as a power cut would."""

    def __init__(self, mark):
        self.mark = mark

    def transition(self, key, start, finish, **_):
        if finish == "executing":
            try:
                self.mark.touch(exist_ok=False)
            except FileExistsError:
                return
            os._exit(1)


def shards_with_a_match(items, target, shards):
    found, limits = {}, set()
    for index in range(shards):
        try:
            found[index] = subsum.find(items, target, shard=(index, shards)).indices
        except subsum.LimitReached as reached:
            limits.add(reached.limit)
    assert limits == {"shard"}
    return found


def test_a_shard_without_a_match_says_unknown(planted):
    items, target, indices = planted(30)
    assert list(shards_with_a_match(items, target, 5).values()) == [indices]
    assert shards_with_a_match(items, target + 1, 5) == {}


def test_threads_and_processes(planted):
    items, target, indices = planted(30)
    labelled = {f"item {index}": item for index, item in enumerate(items)}
    spawn = multiprocessing.get_context("spawn")
    for executor in [ThreadPoolExecutor(2), ProcessPoolExecutor(2, spawn)]:
        with executor:
            subset = subsum.find(labelled, target, executor=executor)
            assert subset.labels == [f"item {index}" for index in indices]
            assert subsum.find(items, target, mod=2**90, executor=executor).indices == indices
            assert subsum.find(items, target + 1, executor=executor) is None
            with pytest.raises(ValueError, match="fewest"):
                subsum.find(items, target, fewest=True, executor=executor)


def test_the_first_match_cancels_the_rest(planted):
    items, target, indices = planted(30)
    (lucky,) = shards_with_a_match(items, target, 8)
    executor = Scripted(lambda index, _: index != lucky)
    assert subsum.find(items, target, executor=executor, shards=8).indices == indices
    assert [future.cancelled() for future in executor.futures] == [i != lucky for i in range(8)]


@pytest.mark.parametrize(
    ("mishap", "error"),
    [
        (lambda future: future.set_exception(ConnectionError()), ConnectionError),
        (Future.cancel, subsum.LimitReached),
    ],
)
def test_a_lost_shard_rules_out_none_but_not_a_match(planted, mishap, error):
    items, target, indices = planted(30)
    (lucky,) = shards_with_a_match(items, target, 8)

    def losing(lost):
        return Scripted(lambda index, future: index in lost and (mishap(future) or True))

    others = set(range(8)) - {lucky}
    assert subsum.find(items, target, executor=losing(others), shards=8).indices == indices
    with pytest.raises(error):
        subsum.find(items, target, executor=losing({lucky}), shards=8)


def test_the_time_limit_covers_shards_that_never_start(planted):
    items, target, _ = planted(30)
    with pytest.raises(subsum.LimitReached, match="time"):
        subsum.find(items, target, executor=Scripted(lambda *_: True), time_limit=0.05)


def test_running_threads_stop_when_the_search_ends(hopeless):
    class FailsOnThird(ThreadPoolExecutor):
        def submit(self, task, index, shards):
            if index == 2:
                raise ConnectionError
            future = super().submit(task, index, shards)
            while not (future.running() or future.done()):
                os.sched_yield()
            return future

    # Leaving the block waits for both shards, which would take years.
    with FailsOnThird(2) as executor, pytest.raises(ConnectionError):
        subsum.find(*hopeless, executor=executor, shards=3)


@pytest.mark.parametrize("has_match", [True, False])
def test_dask_loses_a_worker_and_the_answer_stands(planted, tmp_path, has_match):
    items, target, indices = planted(36)
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path,
    )
    with cluster, Client(cluster) as client:
        before = set(client.nthreads())
        client.register_plugin(DieAtFirstTask(tmp_path / "died"))
        executor = client.get_executor()
        # Twice, since shards that the first search cancelled must not touch the second.
        for _ in range(2):
            subset = subsum.find(items, target + (not has_match), executor=executor, time_limit=120)
            assert (subset.indices == indices) if has_match else (subset is None)
        assert (tmp_path / "died").exists()
        assert before - set(client.nthreads())

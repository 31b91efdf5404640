"""Time, memory, Ctrl-C and the GIL. A solve that ignored them would never end."""

import pickle
import signal
import threading
from collections import deque
from contextlib import contextmanager

import pytest

import subsum


@contextmanager
def interrupted():
    """Presses Ctrl-C from a Python thread, which gets to run only if the GIL is released."""
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        timer.cancel()


def test_a_time_limit_carries_the_best_so_far(hopeless):
    items, target = hopeless
    with pytest.raises(subsum.LimitReached, match="time_limit") as caught:
        subsum.find(dict(enumerate(items)), target, closest="below", time_limit=0.3)
    reached = pickle.loads(pickle.dumps(caught.value))
    assert (reached.limit, reached.best.optimal) == ("time", False)
    assert sum(items[label] for label in reached.best.labels) == reached.best.sum <= target


def test_a_memory_limit(hopeless):
    for memory_limit in ["1M", 1 << 20]:
        with pytest.raises(subsum.LimitReached, match=r"may use 1\.0 MiB") as caught:
            subsum.sums(hopeless[0], mod=2**40, memory_limit=memory_limit)
        assert (caught.value.limit, caught.value.best) == ("memory", None)


def test_a_listing_that_was_cut_short_never_looks_finished():
    matches = subsum.find_all(range(1, 200), 900, time_limit=0.1)
    for _ in range(2):
        with pytest.raises(subsum.LimitReached, match="time"):
            deque(matches, maxlen=0)


def test_an_online_set_is_not_used_past_a_limit(hopeless):
    online = subsum.Online(mod=2**40, memory_limit="1M")
    for use in [lambda _: list(map(online.push, hopeless[0])), len, list, pickle.dumps]:
        with pytest.raises(subsum.LimitReached):
            use(online)


def test_ctrl_c_ends_a_search(hopeless):
    with interrupted():
        subsum.find(*hopeless)
    matches = subsum.find_all(*hopeless)
    with interrupted():
        next(matches)
    with pytest.raises(subsum.LimitReached, match="cancelled"):
        next(matches)
    assert subsum.find([1, 2], 3).sum == 3


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_a_signal_ends_a_loop_that_never_returns_to_python():
    sums = subsum.sums([1], counts=[10**15], mod=2**61 - 1)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        with pytest.raises(KeyboardInterrupt):
            sum(sums)
    finally:
        signal.signal(signal.SIGALRM, previous)

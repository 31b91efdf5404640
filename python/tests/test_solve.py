"""That every keyword reaches the library, by comparison with brute force."""

import math
import pickle
import random
from collections import Counter
from decimal import Decimal
from itertools import combinations, islice

import pytest

import subsum

SIZES = [
    (None, range(9)),
    (2, [2]),
    ((2, 3), [2, 3]),
    ((None, 2), range(3)),
    ((3, None), range(3, 9)),
    (range(1, 3), [1, 2]),
]


@pytest.mark.parametrize("seed", range(150))
def test_against_brute_force(seed):
    draw = random.Random(seed)
    mod = draw.choice([None, None, 12, 2**100])
    unit = 1 if mod else draw.choice([1, Decimal("0.05")])
    items = [draw.randint(-9, 20) * unit for _ in range(draw.randint(0, 8))]
    target, tolerance = draw.randint(0, 30) * unit, None if mod else draw.choice([None, unit])
    (size, sizes), allow_empty = draw.choice(SIZES), draw.random() < 0.5

    def is_match(indices):
        excess = sum(items[index] for index in indices) - target
        return excess % mod == 0 if mod else abs(excess) <= (tolerance or 0)

    subsets = [list(c) for k in sizes for c in combinations(range(len(items)), k)]
    matches = [indices for indices in subsets if is_match(indices) and (indices or allow_empty)]
    keywords = {"mod": mod, "tolerance": tolerance, "size": size, "allow_empty": allow_empty}

    assert subsum.count(items, target, **keywords) == len(matches)
    listed = [subset.indices for subset in subsum.find_all(items, target, **keywords)]
    assert sorted(listed) == sorted(matches)
    fewest = subsum.find(items, target, fewest=True, **keywords)
    if matches:
        assert fewest.indices in matches
        assert fewest.values == [items[index] for index in fewest.indices]
        assert (fewest.size, fewest.optimal) == (len(matches[0]), True)
    else:
        assert fewest is None


@pytest.mark.parametrize(("closest", "total"), [("any", 20), ("below", 10), ("above", 20)])
def test_closest(closest, total):
    assert subsum.find([10, 20], 17.5, closest=closest).sum == total


def test_the_empty_subset_is_true():
    subset = subsum.find([5], 0, allow_empty=True)
    assert subset
    assert (subset.indices, subset.sum) == ([], 0)


def test_a_forced_engine_runs_or_refuses():
    assert subsum.find([3, 5, 9, 14], 17, engine="halves", seed=7, threads=1).engine == "halves"
    with pytest.raises(subsum.Unsupported, match="halves"):
        subsum.sums([3, 5], engine="halves")


def test_listing_is_lazy_and_takes_a_limit():
    assert len(set(islice(subsum.find_all([1, -1], 0, unbounded=True), 5))) == 5
    assert len(list(subsum.find_all(range(1, 100), 100, limit=3))) == 3


def test_counts_are_exact_at_any_size():
    assert subsum.count([1], 150, counts=[300]) == math.comb(300, 150)
    expected = Counter(sum(c) for k in range(4) for c in combinations([1, 2, 3], k))
    assert subsum.count([1, 2, 3], allow_empty=True) == expected
    assert subsum.count([(1, 1)], mod=(2, 2)) == {(0, 0): 0, (0, 1): 0, (1, 0): 0, (1, 1): 1}


def test_a_subset_pickles():
    subset = subsum.find({"a": "1.50", "b": 2}, "3.5")
    assert pickle.loads(pickle.dumps(subset)) == subset


@pytest.mark.parametrize(
    ("keyword", "value", "error"),
    [
        ("target", float("nan"), ValueError),
        ("target", None, ValueError),
        ("target", [1], TypeError),
        ("mod", 0, ValueError),
        ("mod", -5, ValueError),
        ("mod", 2**127 + 1, ValueError),
        ("mod", 7.0, TypeError),
        ("tolerance", -1, ValueError),
        ("closest", True, ValueError),
        ("size", -1, ValueError),
        ("size", (3, 2), ValueError),
        ("size", (1, 2, 3), ValueError),
        ("size", range(1, 9, 2), ValueError),
        ("shard", (4, 4), ValueError),
        ("shards", 4, ValueError),
        ("engine", "quantum", ValueError),
        ("seed", -1, ValueError),
        ("threads", 0, ValueError),
        ("time_limit", -1, ValueError),
        ("time_limit", float("nan"), ValueError),
        ("time_limit", "1", TypeError),
        ("memory_limit", "lots", ValueError),
        ("memory_limit", 0, ValueError),
        ("certificate", True, TypeError),
    ],
)
def test_a_bad_keyword_is_named(keyword, value, error):
    with pytest.raises(error, match=keyword):
        subsum.find([1, 2], **{"target": 3, keyword: value})

"""`sums` and `Online` as sets."""

import pickle
import random
from decimal import Decimal

import numpy
import pytest

import subsum


@pytest.mark.parametrize("mod", [None, 1, 64, 1009, 2**64 - 1])
def test_against_a_plain_set(mod):
    draw = random.Random(mod)
    items = [draw.randint(-50, 200) for _ in range(9)]
    online, expected = subsum.Online(mod=mod), {0}
    for item in items:
        new = {(old + item) % mod if mod else old + item for old in expected} - expected
        expected |= new
        assert online.push(item) == bool(new)
        assert list(online.new_sums()) == sorted(new)
    for sums in [subsum.sums(items, mod=mod), online]:
        assert sums == expected == pickle.loads(pickle.dumps(sums))
        assert list(sums) == sums.to_numpy().tolist() == sorted(expected)
        assert {x for first, last in sums.ranges() for x in range(first, last + 1)} == expected
    for target in expected:
        subset = online.subset(target)
        assert subset.values == [items[index] for index in subset.indices]
        assert (sum(subset.values) % mod if mod else sum(subset.values)) == subset.sum == target


def test_set_operations():
    sums = subsum.sums([3, 5], mod=10)
    assert sums & {3, 4} == {3}
    assert {1, 3} - sums == {1}
    assert sums <= subsum.sums([3, 5, 1], mod=10)
    assert 13 in sums
    assert not any(value in sums for value in [4, 0.5, "three", None, (3, 5)])
    assert list(sums.missing()) == [1, 2, 4, 6, 7, 9]
    assert list(sums.ranges(missing=True)) == [(1, 2), (4, 4), (6, 7), (9, 9)]
    assert repr(sums) == "<subsum.Sums with 4 sums: 0, 3, 5, 8>"


def test_sets_too_large_to_list():
    sums = subsum.sums(numpy.eye(100, dtype=int), mod=[2] * 100)
    assert sums
    assert pickle.loads(pickle.dumps(sums)).count() == 2**100
    assert (1,) * 100 in sums


def test_to_numpy():
    many = subsum.sums([3], counts=[200_000], mod=2**61 - 1).to_numpy()
    assert many.dtype == numpy.int64
    assert numpy.array_equal(many, 3 * numpy.arange(200_001))
    assert subsum.sums([(1, 2)], mod=(4, 6)).to_numpy().tolist() == [[0, 0], [1, 2]]
    assert subsum.sums([(0, -1)], mod=(1, 2**64 - 1)).to_numpy().tolist()[1] == [0, 2**64 - 2]
    assert subsum.sums([0.1]).to_numpy().tolist() == [0, Decimal("0.1")]
    assert subsum.sums([0.1]).to_numpy(float).tolist() == [0, 0.1]


def test_online_sums_turn_decimal_with_the_first_decimal_item():
    online = subsum.Online()
    online.push(2, count=2)
    assert [type(value) for value in online] == [int] * 3
    online.push(0.5)
    assert list(online.new_sums()) == [Decimal("0.5"), Decimal("2.5"), Decimal("4.5")]
    assert online.subset(4.5).counts == [2, 1]
    assert online.subset(1) is None


def test_a_bad_push_changes_nothing():
    online = subsum.Online(mod=10)
    online.push(3)
    for item, count in [(0.5, 1), (float("nan"), 1), (1, -1)]:
        with pytest.raises(ValueError, match="position 1"):
            online.push(item, count)
    online.push(4)
    assert online.subset(7).indices == [0, 1]


def test_a_loaded_online_set_goes_on_where_it_stopped():
    online = subsum.Online(mod=(4, 6))
    for item in [(2, 0), (2, 0), (0, 0), (0, 1)]:
        online.push(item)
    loaded = pickle.loads(pickle.dumps(online))
    assert list(loaded.new_sums()) == [(0, 1), (2, 1)]
    loaded.push((1, 0))
    assert loaded.subset((3, 1)).indices == [0, 3, 4]

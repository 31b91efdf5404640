"""How items are read, and in which kind they come back."""

import random
from decimal import Decimal
from fractions import Fraction

import numpy
import pandas
import pytest

import subsum

INTEGER_DTYPES = ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", ">i4", ">u8"]


def read_back(items, **keywords):
    """The values of the one subset that takes every item."""
    return subsum.find(items, 0, closest="any", size=len(items), **keywords).values


def typed(values):
    return [(type(value), value) for value in values]


def test_each_value_comes_back_in_its_own_exact_kind():
    subset = subsum.find([1, Decimal("2.50"), "0.125", 0.1, numpy.int8(3), True], "7.725")
    exact = [1, Decimal("2.50"), Decimal("0.125"), Decimal("0.1"), 3, 1]
    assert typed(subset.values) == typed(exact)
    assert typed([subset.sum]) == typed([Decimal("7.725")])
    assert typed([subsum.find([1, 2], 3.0).sum]) == typed([3])


@pytest.mark.parametrize(
    ("item", "exact"),
    [
        (0.1 + 0.2, "0.3"),
        (1 / 3, "0.333333333333333"),
        (-0.0, "0"),
        (1e22, "1e22"),
        (1.5e-30, "1.5e-30"),
        (2.0**53, "9007199254740990"),
        (" -12.50 ", "-12.5"),
        ("1.2E+3", "1200"),
        (Decimal("1E-7"), "0.0000001"),
        (Decimal("0E+50"), "0"),
        (numpy.float32(0.1), "0.1"),
        (numpy.float16(0.1), "0.1"),
        (2**127 - 1, 2**127 - 1),
    ],
)
def test_numbers_are_read_exactly(item, exact):
    assert subsum.find([item], item).sum == Decimal(exact)


def test_doubles_are_their_repr_to_15_digits():
    draw = random.Random(0)
    for _ in range(3000):
        item = round(draw.uniform(-1, 1) * 10 ** draw.randint(-3, 17), draw.randint(0, 18))
        assert read_back([item]) == read_back(numpy.array([item])) == [Decimal(f"{item:.15g}")]


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f4"])
def test_narrow_floats_are_what_numpy_shows(dtype):
    draw = numpy.random.default_rng(0)
    largest = 4 if dtype == "f2" else 12
    floats = draw.uniform(-1, 1, 3000) * 10.0 ** draw.integers(-4, largest, 3000, endpoint=True)
    array = numpy.concatenate([floats, floats.round(2)]).astype(dtype)
    assert read_back(array) == [Decimal(str(item)) for item in array]


@pytest.mark.parametrize("dtype", INTEGER_DTYPES)
def test_integer_arrays_keep_their_extremes(dtype):
    limits = numpy.iinfo(dtype)
    items = [int(limits.min), 1, int(limits.max)]
    assert typed(read_back(numpy.array(items, dtype))) == typed(items)


@pytest.mark.parametrize("dtype", [*INTEGER_DTYPES, "f2", "f4", "f8", "g", "O", "U3"])
def test_strided_arrays_and_rows(dtype):
    grid = numpy.arange(24).reshape(6, 4).astype(dtype)
    assert read_back(grid[::-2, 1]) == [21, 13, 5]
    assert subsum.find(grid.T[1:, :2], (5, 13), mod=(50, 50)).values == [(2, 6), (3, 7)]


def test_items_come_in_any_iterable():
    for items in [range(1, 4), iter([1, 2, 3]), (1, 2, 3), {1, 2, 3}, pandas.Index([1, 2, 3])]:
        assert subsum.find(items, 5).values == [2, 3]
    assert subsum.find(numpy.array([]), 5) is None
    assert subsum.find(numpy.eye(3, dtype=bool), (1, 0, 1), mod=(2, 2, 2)).indices == [0, 2]


@pytest.mark.parametrize("dtype", ["int64", "Int64", "float32", "Float64", "object", "category"])
def test_a_series_gives_its_labels(dtype):
    subset = subsum.find(pandas.Series([5, 7, 11], index=[30, 20, 10], dtype=dtype), 16)
    assert (subset.indices, subset.labels, subset.values) == ([0, 2], [30, 10], [5, 11])


def test_mappings_and_frames_give_their_labels():
    assert subsum.find({"a": 5, "b": 7}, 14, counts={"a": 1, "b": 2}).labels == ["b"]
    frame = pandas.DataFrame({"x": [2**60 + 1, 1], "y": [1.0, 2.0]}, index=["p", "q"])
    assert subsum.find(frame, (2**60 + 1, 1), mod=(2**61, 5)).labels == ["p"]
    assert subsum.find([5], 5).labels is None


def test_a_modulus_reduces_integers_of_any_size():
    for modulus in [97, 2**64 - 1, 2**64, 2**127]:
        items = [10**60 + 1, -(7**200), "0x" + "f" * 40, "9" * 50]
        exact = [10**60 + 1, -(7**200), 16**40 - 1, 10**50 - 1]
        subset = subsum.find(items, sum(exact), mod=modulus, size=4)
        assert (subset.values, subset.sum) == (exact, sum(exact) % modulus)


def test_a_modulus_takes_a_narrow_float_at_its_exact_value():
    for item, exact in [(numpy.float32(2**30 + 128), 2**30 + 128), (numpy.float16(65504), 65504)]:
        for items in [[item], numpy.array([item])]:
            assert subsum.find(items, exact, mod=97).values == [exact]


def test_vectors_come_back_as_tuples():
    subset = subsum.find([[5, -1], "1,2", numpy.array([0, 3])], (2, 1), mod=[4, 6])
    assert (subset.values, subset.sum) == ([(5, -1), (1, 2)], (2, 1))
    assert list(subsum.sums([(3,)], mod=(7,))) == [(0,), (3,)]


@pytest.mark.parametrize("container", [list, numpy.array, pandas.Series])
def test_counts(container):
    subset = subsum.find([7, 10, 1], 41, counts=container([3, 2.0, 0]))
    assert (subset.values, subset.counts, subset.size) == ([7, 10], [3, 2], 5)


def test_later_changes_to_the_items_do_not_reach_a_lazy_listing():
    for items in [[1, 2, 3], numpy.array([1, 2, 3])]:
        matches = subsum.find_all(items, 5)
        items[1] = 99
        assert next(matches).values == [2, 3]


@pytest.mark.parametrize(
    ("items", "keywords", "error", "message"),
    [
        ([1, float("nan")], {}, ValueError, "position 1: NaN"),
        ([1, Decimal("NaN")], {}, ValueError, 'position 1: "NaN"'),
        ([1, None], {}, ValueError, "position 1: the value is missing"),
        (numpy.array([1, 2, numpy.inf]), {}, ValueError, "position 2: inf"),
        (numpy.array([1, numpy.nan], "f2"), {}, ValueError, "position 1: NaN"),
        (numpy.array([1, numpy.nan]), {"mod": 7}, ValueError, "position 1: NaN"),
        (numpy.ma.array([1, 2], mask=[0, 1]), {}, ValueError, "position 1: it is masked"),
        (pandas.Series([1, None], ["a", "b"], "Int64"), {}, ValueError, r"1 \(label 'b'\)"),
        (pandas.Series(["1", None], dtype="string"), {}, ValueError, "position 1.*missing"),
        (["1,234.56"], {}, ValueError, "position 0.*not a plain decimal"),
        (["1e99999"], {}, ValueError, "too many digits"),
        ([1, 2**127], {}, ValueError, r"position 1.*2\^127"),
        ([10**30, "1e-30"], {}, ValueError, r"position 1.*2\^127"),
        ([1, 2.5], {"mod": 7}, ValueError, "position 1.*fraction"),
        ([1e18], {"mod": 7}, ValueError, "more than 15 digits"),
        (numpy.array([1e18]), {"mod": 7}, ValueError, "more than 15 digits"),
        ([(1, 2, 3)], {"mod": (4, 6)}, ValueError, "3 coordinates"),
        ([1], {"mod": (4, 6)}, TypeError, "position 0: expected a tuple"),
        ([Fraction(1, 3)], {}, TypeError, "position 0.*not Fraction"),
        ([1j], {}, TypeError, "position 0.*not complex"),
        ("123", {}, TypeError, "not str"),
        (5, {}, TypeError, "not int"),
        (numpy.ones((2, 2)), {}, ValueError, "a single column"),
        (pandas.DataFrame({"a": [1], "b": [2]}), {}, ValueError, "a single column"),
        (numpy.ones((2, 3)), {"mod": (4, 6)}, ValueError, "rows of 2"),
        (numpy.ones((2, 0)), {"mod": ()}, ValueError, "at least one modulus"),
        (numpy.array([1], "datetime64[s]"), {}, TypeError, "datetime64"),
        ([1, 2], {"counts": [1]}, ValueError, "2 items but 1 counts"),
        ([1, 2], {"counts": [1, -1]}, ValueError, "count at position 1"),
        ([1, 2], {"counts": [1, 0.5]}, ValueError, "count at position 1"),
        ({"a": 1, "b": 2}, {"counts": {"b": 1, "a": 2}}, ValueError, "same labels"),
    ],
)
def test_bad_items_are_named(items, keywords, error, message):
    with pytest.raises(error, match=message):
        subsum.sums(items, **keywords)

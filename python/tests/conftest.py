"""Instances that several tests share."""

import random

import pytest


@pytest.fixture
def hopeless():
    """Items and a target that no engine settles in a lifetime."""
    draw = random.Random(1)
    items = [draw.getrandbits(100) for _ in range(84)]
    return items, sum(items) // 2


@pytest.fixture
def planted():
    """Makes items so large that just one subset has its sum: the items, the sum, its indices."""

    def plant(length):
        draw = random.Random(length)
        items = [draw.getrandbits(100) for _ in range(length)]
        indices = sorted(draw.sample(range(length), length // 2))
        return items, sum(items[index] for index in indices), indices

    return plant

"""`sums --count` in product groups, whole process, beside Bellman on a byte array."""

import argparse
import math
from collections.abc import Callable
from random import Random

import harness

Vector = tuple[int, ...]

GROUPS: dict[str, Vector] = {
    "Z_4096^2": (4096,) * 2,
    "Z_256^3": (256,) * 3,
    "Z_3^15": (3,) * 15,
    "Z_2 × Z_(2^23)": (2, 2**23),
}
QUICK_GROUPS: dict[str, Vector] = {
    "Z_1024^2": (1024,) * 2,
    "Z_100^3": (100,) * 3,
    "Z_3^12": (3,) * 12,
    "Z_2 × Z_(2^19)": (2, 2**19),
}


def vectors(axes: Vector, rng: Random, n: int) -> list[Vector]:
    return [tuple(map(rng.randrange, axes)) for _ in range(n)]


def scattered(axes: Vector, rng: Random) -> list[Vector]:
    """Random vectors, about enough to fill the group."""
    return vectors(axes, rng, math.prod(axes).bit_length() + 8)


def repeats(axes: Vector, rng: Random) -> list[Vector]:
    """A few vectors in turn, a hundred times each."""
    return vectors(axes, rng, max(3, len(axes) - 2)) * 100


def small_multiples(axes: Vector, rng: Random) -> list[Vector]:
    """Multiples up to 8 of a few vectors, drawn at random."""
    basis = vectors(axes, rng, max(2, len(axes) - 2))
    draws = [(rng.choice(basis), rng.randint(1, 8)) for _ in range(300)]
    return [tuple(x * times % m for x, m in zip(base, axes, strict=True)) for base, times in draws]


FAMILIES: dict[str, Callable[[Vector, Random], list[Vector]]] = {
    "random": scattered,
    "repeats": repeats,
    "small multiples": small_multiples,
}


def spell(vector: Vector) -> str:
    return ",".join(map(str, vector))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="orders near 2^20")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print(harness.machine())
    harness.print_header("group", "items", "sums", "subsum", "byte array", "speed-up")
    speed_ups = []
    for group, axes in (QUICK_GROUPS if arguments.quick else GROUPS).items():
        for name, family in FAMILIES.items():
            with harness.list_file(map(spell, family(axes, Random(arguments.seed)))) as path:
                auto = harness.run(
                    [harness.subsum(), "sums", path, "--mod", spell(axes), "--count"]
                )
                plain = harness.run([harness.baseline("bytes"), spell(axes), path], cut_off=10.0)
            sums = harness.agreed_answer(f"{group} {name}", [harness.finished(auto), plain])
            speed_ups.append(plain.seconds / auto.seconds)
            cells = harness.cell(auto), harness.cell(plain), harness.ratio(speed_ups[-1])
            harness.print_row(group, name, sums, *cells)
    harness.print_row("geometric mean", *[""] * 4, harness.ratio(harness.geometric_mean(speed_ups)))


if __name__ == "__main__":
    main()

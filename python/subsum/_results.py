"""What calls return and raise. All of it pickles."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

# An int, a Decimal or a tuple of ints. The items decide which, so a union would only force casts.
Value: TypeAlias = Any


@dataclass(frozen=True)
class Subset:
    """Items that answer a question. It was added up again before it was returned.

    Attributes:
        indices: The positions of the items taken, ascending, each once.
        values: Their values, exact and not reduced. A float or a str comes back as a Decimal.
        counts: How many copies of each are taken.
        sum: The total, reduced under a modulus.
        optimal: False if a limit ended a closest or fewest search before this was proved best.
        labels: The items' labels, if they came in a pandas Series or a mapping.
        engine: The engine that found it.
    """

    indices: list[int]
    values: list[Value]
    counts: list[int]
    sum: Value
    optimal: bool
    labels: list[Hashable] | None
    engine: str = field(compare=False)

    @property
    def size(self) -> int:
        """How many items are taken, each copy counted."""
        return sum(self.counts)

    def __hash__(self) -> int:
        return hash((*self.indices, *self.counts))


@dataclass(frozen=True)
class Proof:
    """What a certificate was verified to prove.

    Attributes:
        claim: The claim in words.
        error_bound: A false claim passes with at most this probability; 0 if the check is exact.
        rounds: How many rounds of the random test were run.
        count: How many sums there are, if the claim is about all of them.
        target: The target, if the claim is about one.
        indices: The items that reach the target. With a target, ``None`` means that none do.
    """

    claim: str
    error_bound: float
    rounds: int
    count: int | None
    target: Value | None
    indices: list[int] | None


class LimitReached(Exception):
    """The work stopped early, so the answer is unknown.

    Attributes:
        limit: What stopped it. ``"shard"`` means that this shard holds no match.
        best: The best subset that a closest or fewest search had seen, not proved best.
    """

    def __init__(
        self,
        message: str,
        limit: Literal["time", "memory", "shard", "cancelled"],
        best: Subset | None = None,
    ) -> None:
        super().__init__(message)
        self.limit = limit
        self.best = best

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.limit, self.best), vars(self)


class Unsupported(ValueError):
    """The question is sound, but the chosen engine or the certificate format cannot serve it."""


class Rejected(Exception):
    """A certificate is damaged, false, or about something else."""


class CertificateWarning(UserWarning):
    """No certificate fits an answer, so none was written. The answer stands."""

"""Certificates: where they are written, and how they are checked."""

import io
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Literal, TypeAlias

from . import _native
from ._arguments import Counts, Element, Elements, Modulus, Question, Solver, read_items
from ._results import CertificateWarning, Proof, Subset

Destination: TypeAlias = str | os.PathLike[str] | IO[bytes]


def check(
    certificate: Destination | bytes,
    items: Elements,
    *,
    mod: Modulus | None = None,
    target: Element | None = None,
    test: Literal["fingerprint", "windows"] = "fingerprint",
    counts: Counts | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
) -> Proof:
    """Verify a certificate against ``items``, and return what it proves.

    Args:
        certificate: A path, a binary file, or the bytes themselves.
        items: The items that it is about, in the same order.
        mod: If given, the claim must be about this modulus.
        target: If given, the claim must be about this target.
        test: A polynomial fingerprint, or the paper's counts in random windows.
        counts: How many copies there are of each item.
        time_limit: Give up after this many seconds.
        memory_limit: Bytes, or a size such as ``"2G"``.

    Raises:
        Rejected: The certificate does not hold. A call that returns has verified it.
        LimitReached: The verdict is unknown.
    """
    solver = Solver("auto", 0, None, time_limit, memory_limit)
    if isinstance(certificate, str | os.PathLike):
        with open(certificate, "rb") as file:
            read = _native.Certificate(file, solver)
    elif isinstance(certificate, bytes | bytearray | memoryview):
        read = _native.Certificate(io.BytesIO(certificate), solver)
    else:
        read = _native.Certificate(certificate, solver)
    if mod is None and (moduli := read.moduli()):
        mod = moduli if len(moduli) > 1 else moduli[0]
    return Proof(*read.check(read_items(items, mod, counts), target, test))


class _NothingToKeep(Exception):
    """Leaves `writing` without the file being put in place."""


def find_certified(
    items: _native.Items, question: Question, solver: Solver, destination: Destination
) -> Subset | None:
    """Find a subset, and write a proof of the outcome if the format has one."""
    with suppress(_NothingToKeep), writing(destination) as file:
        subset, refusal = _native.find_certified(items, question, solver, file)
        if refusal is not None:
            raise _NothingToKeep
    if refusal is not None:
        warnings.warn(f"{refusal}; nothing was written", CertificateWarning, stacklevel=3)
    return subset


@contextmanager
def writing(destination: Destination) -> Iterator[IO[bytes]]:
    """Open ``destination``. A regular file is replaced only once all of it is written."""
    if not isinstance(destination, str | os.PathLike):
        if not hasattr(destination, "write"):
            kind = type(destination).__name__
            raise TypeError(f"certificate: expected a path or a binary file, not {kind}")
        yield destination
    elif os.path.exists(destination) and not os.path.isfile(destination):
        with open(destination, "wb") as stream:
            yield stream
    else:
        path = os.path.realpath(destination)
        draft = f"{path}.{os.urandom(4).hex()}.tmp"
        try:
            with open(draft, "xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, path)
        finally:
            with suppress(FileNotFoundError):
                os.remove(draft)

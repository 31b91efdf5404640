"""Fast, exact subset sum: on decimals, modulo m, and on vectors.

Every search has three outcomes: an answer, ``None`` for a proof that there is none, or
`LimitReached`, which means "unknown".

>>> import subsum
>>> subsum.find([3, 34, 4, 12, 5, 2], 46, fewest=True).values
[34, 12]
>>> list(subsum.sums([3, 5, 9], mod=10))
[0, 2, 3, 4, 5, 7, 8, 9]
"""

from ._certificates import check
from ._native import VERSION as _VERSION
from ._results import CertificateWarning, LimitReached, Proof, Rejected, Subset, Unsupported
from ._sets import Online, Sums, sums
from ._solve import count, find, find_all

__version__ = _VERSION

__all__ = [
    "CertificateWarning",
    "LimitReached",
    "Online",
    "Proof",
    "Rejected",
    "Subset",
    "Sums",
    "Unsupported",
    "check",
    "count",
    "find",
    "find_all",
    "sums",
]

# Pickles and tracebacks then use the public names, which outlive any move of a private module.
for _name in __all__:
    globals()[_name].__module__ = __name__

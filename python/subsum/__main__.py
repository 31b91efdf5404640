"""The ``subsum`` command, which is the Rust command line run inside the interpreter."""

import signal
import sys

from ._native import run_command


def main() -> int:
    """Run the command line in ``sys.argv`` and return its exit code."""
    # The command handles Ctrl-C itself. Python's handler would add a traceback afterwards.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["subsum", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())

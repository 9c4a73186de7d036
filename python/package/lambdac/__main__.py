"""The `lambdac` command."""

import signal
import sys

from ._native import run_command


def main() -> int:
    # Python would only note a Ctrl-C, and act on it once the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # With `-m`, the current folder would come first in the search for this package.
    start = "import sys; sys.path[:] = filter(None, sys.path); from lambdac.__main__ import main; sys.exit(main())"
    return run_command([sys.executable, "-c", start], sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())

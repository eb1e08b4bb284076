"""The `poreflux` command."""

import signal
import sys

from ._loading import native


def main() -> int:
    """Run the command line, and give its exit status."""
    # Python's own handler would wait for the command to end.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return native.main(["poreflux", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())

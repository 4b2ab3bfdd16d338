"""The `l1lib` command; see docs/command.md.

``options`` declares the flags, ``commands`` turns them into library calls, ``output`` writes the
results, and ``errors`` rewords the library's errors for the command line.
"""

import os
import signal
from collections.abc import Sequence
from contextlib import suppress

from l1lib.cli import commands, errors, options, output
from l1lib.filters.fits import ConvergenceError

FAILED, BAD_USAGE = 1, 2
INTERRUPTED, PIPE_CLOSED = 130, 141  # What a shell reports for SIGINT and SIGPIPE.


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    owns_process = arguments is None
    if owns_process and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _quit)
    flags: dict[str, str] = {}
    try:
        args = options.parse(arguments)
        flags = errors.flags_of(args)
        (commands.trend if args.command == "trend" else commands.backtest)(args)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except options.UsageError as error:
        return _fail(str(error), BAD_USAGE)
    except (ValueError, OSError, ImportError, ConvergenceError) as error:
        return _fail(errors.reword(error, flags), FAILED)
    return 0


def _quit(*_: object) -> None:
    """Leave at once: numba's compiler can swallow KeyboardInterrupt, or hold up a normal exit."""
    if os.isatty(2):
        os.write(2, b"\n")  # End the progress bar's line.
    os._exit(INTERRUPTED)


def _fail(message: str, status: int) -> int:
    with suppress(OSError):  # Standard error may be what failed.
        output.note(f"l1lib: error: {message}")
    return status

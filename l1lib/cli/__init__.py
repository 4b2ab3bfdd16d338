"""The `l1lib` command; see docs/command.md.

``options`` declares the flags, and ``trend``, ``backtest`` and ``latest`` turn them into library
calls. ``inputs`` reads the files, ``output`` writes the results, and ``errors`` rewords the
library's errors for the command line.
"""

import os
import signal
import warnings
from collections.abc import Sequence
from contextlib import suppress

from l1lib.cli import backtest, errors, latest, options, output, trend
from l1lib.filters.fits import ConvergenceError

COMMANDS = {"trend": trend.run, "backtest": backtest.run, "signal": latest.run}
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
        with warnings.catch_warnings(action="default", category=UserWarning):
            warnings.showwarning = lambda message, *_: _warn(message, flags)
            COMMANDS[args.command](args)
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


def _warn(message: Warning, flags: dict[str, str]) -> None:
    output.note(f"l1lib: warning: {errors.reword(message, flags)}")


def _fail(message: str, status: int) -> int:
    with suppress(OSError):  # Standard error may be what failed.
        output.note(f"l1lib: error: {message}")
    return status

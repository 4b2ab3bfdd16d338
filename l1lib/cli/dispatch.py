"""Run the command that was asked for, and turn its end into an exit status."""

import warnings
from collections.abc import Sequence
from contextlib import suppress

from l1lib.cli import backtest, compiling, errors, latest, options, output, trend
from l1lib.filters.solving import ConvergenceError

COMMANDS = {"trend": trend.run, "backtest": backtest.run, "signal": latest.run}
FAILED, BAD_USAGE = 1, 2
PIPE_CLOSED = 141  # What a shell reports for SIGPIPE.


def run(arguments: Sequence[str] | None) -> int:
    """Return the exit status, having said in one line what went wrong."""
    flags: dict[str, str] = {}
    try:
        args = options.parse(arguments)
        flags = errors.flags_of(args)
        with warnings.catch_warnings(action="default", category=UserWarning):
            warnings.showwarning = lambda message, *_: _warn(message, flags)
            with compiling.announcing_compilation(output.note):
                COMMANDS[args.command](args)
    except BrokenPipeError:
        return PIPE_CLOSED
    except options.UsageError as error:
        return _fail(str(error), BAD_USAGE)
    except (ValueError, OSError, ImportError, ConvergenceError) as error:
        return _fail(errors.reword(error, flags), FAILED)
    except MemoryError:
        return _fail("out of memory; use a smaller file, or fewer of its columns", FAILED)
    return 0


def _warn(message: Warning, flags: dict[str, str]) -> None:
    output.note(f"l1lib: warning: {errors.reword(message, flags)}")


def _fail(message: str, status: int) -> int:
    with suppress(OSError):  # Standard error may be what failed.
        output.note(f"l1lib: error: {message}")
    return status

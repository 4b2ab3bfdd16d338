"""Results go to standard output, notes to standard error, and figures to files."""

import io
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO
from uuid import uuid4

import pandas as pd

from l1lib.trading.metrics import HEADINGS


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:  # The shell closed it.
        return
    try:
        stream.writelines(text.splitlines(keepends=True))
        stream.flush()
    except OSError:
        # Python flushes again on exit, and would report the same failure with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise


def note(text: str) -> None:
    """Write one line on standard error, with anything a terminal would act on spelled out."""
    _write(sys.stderr, "".join(c if c.isprintable() else repr(c)[1:-1] for c in text) + "\n")


def write_csv(frame: pd.DataFrame, index: str) -> None:
    """Write numbers under our own headings. No text from a file can reach a spreadsheet."""
    _write(sys.stdout, frame.to_csv(index_label=index, float_format="%.10g", lineterminator="\n"))


def write_table(table: pd.DataFrame) -> None:
    """Write a backtest's table for reading."""
    width = max(map(len, table.index))
    columns = [[name.ljust(width) for name in ("Model", *table.index)]]
    for key, (heading, style) in HEADINGS.items():
        cells = [heading, *("-" if pd.isna(value) else style.format(value) for value in table[key])]
        columns.append([cell.rjust(max(map(len, cells))) for cell in cells])
    _write(sys.stdout, "".join("  ".join(row) + "\n" for row in zip(*columns, strict=True)))


def write_plot(path: Path, draw: Callable[[Any, Any], object]) -> None:
    """Call `draw(l1lib.plots, axes)`, and save the figure whole or not at all."""
    # Importing matplotlib is slow, and a bare Figure needs no display.
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from l1lib import plots

    image = io.BytesIO()
    with rc_context(plots.STYLE):
        figure = Figure()
        draw(plots, figure.subplots())
        figure.savefig(image, format=path.suffix[1:].lower())

    target = Path(os.path.realpath(path))
    draft = target.with_name(f".l1lib-{uuid4().hex}.tmp")
    try:
        draft.write_bytes(image.getvalue())
        draft.replace(target)
    except OSError as error:
        raise OSError(f"cannot write {str(path)!r}: {error.strerror}") from error
    finally:
        with suppress(OSError):
            draft.unlink()

"""Turn a Parquet file into rows, with its column names as line 1."""

import io
import re
from importlib import import_module
from itertools import chain
from typing import Any

import numpy as np

from .cells import Array, Source, StoredNumber, check_size, collect


def read_parquet(data: bytes) -> Source:
    """Read the columns that hold plain values, once the file's metadata shows that they fit."""
    pq = import_module("pyarrow.parquet")  # optional, because it is large
    facts = pq.read_metadata(io.BytesIO(data))
    size = sum(facts.row_group(i).total_byte_size for i in range(facts.num_row_groups))
    check_size(size, facts.num_rows, facts.num_columns, facts.num_rows * facts.num_columns)
    fields = facts.schema.to_arrow_schema()
    plain = [field.name for field in fields if not field.type.num_fields]
    # As dictionaries, texts that repeat take their room only once.
    table = pq.ParquetFile(io.BytesIO(data), read_dictionary=plain).read(plain, use_threads=False)
    body = map(list, zip(*map(_texts, table.columns), strict=True))
    rows = chain([list(map(_heading, table.column_names))], body)
    # A count of days in Parquet starts in 1970, so it must not pass for Excel's.
    return Source(collect(enumerate(rows, 1)), serial_year=None)


def _heading(name: str) -> str:
    """Undo pandas' names for a nameless index, and for two levels such as ('Close', 'SPY')."""
    return re.sub(r"^__index_level_.*|^\('(.*)', '(.*)'\)$", r"\1 \2", name).strip()


def _texts(column: Any) -> Array:
    pa = import_module("pyarrow")
    if isinstance(column.type, pa.BaseExtensionType):  # such as pandas' periods
        return np.array(column.to_pandas().astype(str), object)
    stored = pa.types.is_floating(column.type) or pa.types.is_decimal(column.type)
    coded = column.combine_chunks().dictionary_encode()
    kind = StoredNumber if stored else str.strip
    texts = [kind(text or "") for text in coded.dictionary.cast(pa.string()).to_pylist()]
    codes: Array = coded.indices.cast(pa.int64()).fill_null(-1).to_numpy()
    return np.array([*texts, ""], object)[codes]

"""Writes format 118, of Stata 14 and later, batch by batch. pandas and pyreadstat need the whole table in memory."""

import shutil
import struct
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
import pyarrow as pa

LONGEST_STR = 2045  # bytes. A type up to this is text of that width
LONG_TEXT, DOUBLE, LONG, BYTE = 32768, 65526, 65528, 65530
STORED_AS = {LONG_TEXT: "<u8", DOUBLE: "<f8", LONG: "<i4", BYTE: "i1"}
MISSING = {DOUBLE: 2.0**1023, LONG: 2_147_483_621, BYTE: 101}


@dataclass(frozen=True)
class Variable:
    type: int
    format: str
    name: str = ""
    label: str = ""
    notes: Sequence[str] = ()

    @property
    def dtype(self) -> np.dtype:
        return np.dtype(STORED_AS.get(self.type, f"S{self.type}"))


def write_dta(
    path: Path, variables: Sequence[Variable], batches: Iterable[pa.RecordBatch], label: str, notes: Sequence[str]
) -> int:
    """Returns the number of rows. The header and the map of the sections are filled in last."""
    with path.open("wb") as file, tempfile.TemporaryFile(dir=path.parent) as long_texts:
        places = [0, file.write(_header(len(variables), 0, label))]
        file.write(_tag("map", bytes(14 * 8)))
        for name, content in _descriptions(variables, notes).items():
            places.append(file.tell())
            file.write(_tag(name, content))
        places.append(file.tell())
        file.write(b"<data>")
        rows = 0
        for batch in batches:
            file.write(_records(variables, batch, rows, long_texts))
            rows += batch.num_rows
        file.write(b"</data>")
        places.append(file.tell())
        file.write(b"<strls>")
        long_texts.seek(0)
        shutil.copyfileobj(long_texts, file)
        for closing in (b"</strls>", _tag("value_labels", b""), b"</stata_dta>"):
            file.write(closing)
            places.append(file.tell())
        file.seek(0)
        file.write(_header(len(variables), rows, label) + _tag("map", struct.pack("<14Q", *places)))
    return rows


def _tag(name: str, content: bytes) -> bytes:
    return f"<{name}>".encode() + content + f"</{name}>".encode()


def _padded(texts: Iterable[str], width: int) -> bytes:
    return b"".join(text.encode().ljust(width, b"\0") for text in texts)


def _header(variables: int, rows: int, label: str) -> bytes:
    parts = {
        "release": b"118",
        "byteorder": b"LSF",
        "K": struct.pack("<H", variables),
        "N": struct.pack("<Q", rows),
        "label": struct.pack("<H", len(label.encode())) + label.encode(),
        "timestamp": b"\0",  # none, so that the same rows give the same file
    }
    return b"<stata_dta>" + _tag("header", b"".join(_tag(*part) for part in parts.items()))


def _descriptions(variables: Sequence[Variable], notes: Sequence[str]) -> dict[str, bytes]:
    noted = {"_dta": notes} | {variable.name: variable.notes for variable in variables}
    return {
        "variable_types": b"".join(struct.pack("<H", variable.type) for variable in variables),
        "varnames": _padded((variable.name for variable in variables), 129),
        "sortlist": bytes(2 * len(variables) + 2),
        "formats": _padded((variable.format for variable in variables), 57),
        "value_label_names": bytes(129 * len(variables)),
        "variable_labels": _padded((variable.label for variable in variables), 321),
        "characteristics": b"".join(part for name, texts in noted.items() if texts for part in _notes(name, texts)),
    }


def _notes(owner: str, texts: Sequence[str]) -> Iterator[bytes]:
    """`note0` holds their number."""
    for number, text in enumerate([str(len(texts)), *texts]):
        content = _padded([owner, f"note{number}"], 129) + text.encode() + b"\0"
        yield _tag("ch", struct.pack("<I", len(content)) + content)


def _records(variables: Sequence[Variable], batch: pa.RecordBatch, rows_before: int, long_texts: IO[bytes]) -> bytes:
    records = np.zeros(batch.num_rows, [(variable.name, variable.dtype) for variable in variables])
    for variable, column in zip(variables, batch.columns, strict=True):
        if variable.type in MISSING:
            records[variable.name] = column.fill_null(MISSING[variable.type]).to_numpy()
        elif variable.type != LONG_TEXT:
            records[variable.name] = column.fill_null("").cast(pa.large_binary()).to_numpy(zero_copy_only=False)
    long = {number: variable.name for number, variable in enumerate(variables, 1) if variable.type == LONG_TEXT}
    for row in range(batch.num_rows if long else 0):  # a long text stands after the data, and its record points to it
        for number, name in long.items():
            if text := (batch[name][row].as_py() or "").encode():
                place = rows_before + row + 1
                records[name][row] = number + (place << 16)
                long_texts.write(b"GSO" + struct.pack("<IQBI", number, place, 130, len(text) + 1) + text + b"\0")
    return records.tobytes()

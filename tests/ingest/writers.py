"""Writes tables in the forms that users have. Each function returns a function of the path."""

import io
import struct
import zipfile

import numpy as np
import polars as pl
import pyreadstat
import rdata
import xlsxwriter
from rdata.conversion.to_r import ConverterFromPythonToR, build_r_list


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def xlsx(sheets):
    def write(path):
        with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy", "strings_to_formulas": False}) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for i, row in enumerate(rows):
                    sheet.write_row(i, 0, row)
                    for j in (j for j, cell in enumerate(row) if cell in ("#DIV/0!", "#N/A")):
                        sheet.write_formula(i, j, "=1/0", None, row[j])

    return write


def xlsb(name, rows):
    """The least of Microsoft's [MS-XLSB] that makes a workbook: no library writes one."""

    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits(number >> 7)

    def record(kind, body=b""):
        return seven_bits(kind) + seven_bits(len(body)) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    cells = b""
    for i, row in enumerate(rows):
        cells += record(0, struct.pack("<I", i) + bytes(13))
        for j, value in enumerate(row):
            if isinstance(value, str):
                cells += record(6, struct.pack("<II", j, 0) + text(value))
            elif value is not None:
                cells += record(5, struct.pack("<IId", j, 0, value))
    extent = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
    link = '<Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
    listed = record(156, struct.pack("<II", 0, 1) + text("rId1") + text(name))
    return zipped(
        {
            "xl/workbook.bin": record(131) + record(143) + listed + record(144) + record(157) + record(132),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
            "xl/worksheets/sheet1.bin": record(129) + extent + record(145) + cells + record(146) + record(130),
        }
    )


def package(form, frame, **options):
    return lambda path: getattr(pyreadstat, f"write_{form}")(frame, str(path), **options)


def r_data(**frames):
    return lambda path: rdata.write_rda(path, {name: for_r(frame) for name, frame in frames.items()})


def for_r(frame):
    table = frame.to_pandas().astype(dict.fromkeys(frame.select(pl.col(pl.String)).columns, "string[python]"))
    return table.set_axis(table.columns.astype(object), axis=1)


def r_columns(frame, **attributes):
    """An .rds file whose columns have attributes, as haven and zoo leave them. A table of labels is by code."""

    def vector(items):
        is_text = isinstance(items[0], str)
        return rdata.conversion.convert_python_to_r_object(np.array(items, dtype=None if is_text else float))

    def pairs(entries):
        return build_r_list([(ConverterFromPythonToR().convert_to_r_sym(name), node) for name, node in entries.items()])

    def attribute(value):
        node = vector(list(value))
        if isinstance(value, dict):
            node.attributes, node.info.attributes = pairs({"names": vector(list(value.values()))}), True
        return node

    def write(path):
        data = rdata.conversion.convert_python_to_r_data(for_r(frame))
        for name, column in zip(frame.columns, data.object.value, strict=True):
            if given := attributes.get(name):
                column.attributes = pairs({key: attribute(value) for key, value in given.items()})
                column.info.attributes, column.info.object = True, "class" in given
        rdata.unparser.unparse_file(path, data)

    return write

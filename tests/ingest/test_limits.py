"""Workbooks with a far-off cell and archives past a limit are refused before they take the memory or the disk."""

import bz2
import gzip
import io
import lzma
import random
import re
import shutil
import struct
import sys
import zipfile

import pytest
import xlsxwriter

from tests.ingest.writers import xlsb, zipped
from tests.support import ingest, make_study, run
from tradewake.core.errors import TradewakeError
from tradewake.ingest.reader import archives

TABLE = [["firm_id", "year", "sales"], ["A", 2010, 5]]
TEXT = b"firm_id,year,sales\nA,2010,5\n"
ROWS = "select firm_id, year, sales from raw.firms"


def with_stray(row, column):
    return [*TABLE, *[[]] * (row - 3), [*[None] * (column - 1), 1]]


def xlsx(rows, declared=None, formatted=None):
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)
        if formatted:
            sheet.write_blank(formatted, None, book.add_format({"bold": True}))
    with zipfile.ZipFile(packed) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    if declared:
        name = "xl/worksheets/sheet1.xml"
        parts[name] = re.sub(rb'(?<=dimension ref=")[^"]*', declared.encode(), parts[name])
    return zipped(parts)


def xls(rows):
    """The least of Microsoft's [MS-XLS] and [MS-CFB] that makes a workbook."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def start(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def entry(name, kind, child, first, size):
        return struct.pack(
            "<64sHBx3i36xiI4x", name.encode("utf-16-le"), 2 * len(name) + 2, kind, -1, -1, child, first, size
        )

    stream = start(5) + record(0x85, struct.pack("<IHBB", 37, 0, 1, 0) + b"a") + record(0xA) + start(16)
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            if isinstance(value, str):
                stream += record(0x204, struct.pack("<4HB", i, j, 0, len(value), 0) + value.encode())
            elif value is not None:
                stream += record(0x203, struct.pack("<3Hd", i, j, 0, value))
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x10i", 62, 3, 65534, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    sectors = [header.ljust(512, b"\xff"), chains.ljust(512, b"\xff"), directory.ljust(512, b"\0")]
    return b"".join(sectors) + (stream + record(0xA)).ljust(4096, b"\0")


WRITERS = {
    "xlsx": xlsx,
    "xlsx that declares too little": lambda rows: xlsx(rows, declared="A1:C2"),
    "xlsx that declares too much": lambda rows: xlsx(rows, declared="A1:XFD1048576", formatted="XFD1048576"),
    "xlsb": lambda rows: xlsb("a", rows),
    "xls": xls,
}


@pytest.mark.slow
@pytest.mark.parametrize("form", WRITERS)
def test_a_far_off_cell_is_found(form):
    assert ingest({"firms/a": WRITERS[form](TABLE)})(ROWS) == [("A", 2010, 5)]
    with pytest.raises(
        TradewakeError, match="worksheet 1 has values as far as row 60,000 and column IV, and is nearly"
    ):
        ingest({"firms/a": WRITERS[form](with_stray(60_000, 256))})


@pytest.mark.parametrize("row", [0, 1, 50])
def test_a_cell_far_to_the_right_of_a_short_sheet_does_no_harm(row):
    rows = [*TABLE, *[[]] * 50]
    rows[row] = [*rows[row], *[None] * 2000, "checked by Ana"]
    assert ingest({"firms/a": xlsx(rows)})(ROWS) == [("A", 2010, 5)]


def test_a_far_off_cell_in_the_middle_of_a_long_sheet():
    rows = [TABLE[0], *[TABLE[1]] * 5000]
    rows[3000] = [*TABLE[1], *[None] * 700, "x"]
    with pytest.raises(TradewakeError, match="row 5,001 and column AAB"):
        ingest({"firms/a": xlsx(rows, declared="A1:C5001")})


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not cap a process's memory")
def test_a_build_under_a_cap_on_memory_gives_a_message(tmp_path):
    import resource

    study = make_study(tmp_path, {"firms/a.xlsx": xlsx(with_stray(100_000, 1500), declared="A1:C2")}, 'home = "CHL"')
    done = run("build", tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (4_096_000_000,) * 2))
    assert (done.returncode, "Delete any stray value" in done.stderr, "Traceback" in done.stderr) == (1, True, False)
    assert not study.warehouse.exists()


@pytest.fixture
def written(monkeypatch):
    """The size of all that was unpacked. A stretch is 1 MB here, not 100, so that the archives can be small."""
    unpackers, begin = [], archives.Unpacker.__init__
    monkeypatch.setattr(archives, "STRETCH", 1e6)
    monkeypatch.setattr(archives, "BLOCK", 1 << 18)
    monkeypatch.setattr(
        archives.Unpacker, "__init__", lambda self, *given: unpackers.append(self) or begin(self, *given)
    )
    return lambda: sum(unpacker.unpacked for unpacker in unpackers)


NOISE = random.Random(0).randbytes(400_000)
PACKERS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress}


@pytest.mark.parametrize("form", PACKERS)
def test_a_stream_is_refused_where_it_starts_to_swell(form, written):
    """The noise keeps the ratio of the whole file within the limit."""
    with pytest.raises(TradewakeError, match=r"`limits.unpacked_ratio`"):
        ingest({"firms/a": PACKERS[form](NOISE) + PACKERS[form](b"0" * 1_000_000) * 60})
    assert written() < 5e6


def test_a_stream_is_refused_long_before_it_reaches_its_limit(written):
    with pytest.raises(TradewakeError, match=r"over 0.02 GB"):
        ingest({"firms/a": gzip.compress(NOISE[:100_000].hex().encode(), 1) * 200}, "[limits]\nunpacked_gb = 0.02")
    assert written() < 2e6


def test_archives_in_an_archive_count_together(written):
    inner = gzip.compress(b"0" * 900_000)
    with pytest.raises(TradewakeError, match=r"firms/a.zip: it unpacks to over 250 times"):
        ingest({"firms/a.zip": zipped({f"{i}.gz": inner for i in range(50)})})
    assert written() < 5e6


def test_members_are_counted_at_every_depth():
    files = {"firms/a.zip": zipped({f"{i}.zip": zipped({"a.csv": TEXT, "b.csv": TEXT}) for i in range(2)})}
    with pytest.raises(TradewakeError, match=r"over 5 files. If that is right, raise `limits.members`"):
        ingest(files, "[limits]\nmembers = 5")
    assert len(ingest(files, "[limits]\nmembers = 6")(ROWS)) == 4


def test_an_archive_that_would_fill_the_disk_is_not_unpacked(written, monkeypatch):
    usage = shutil.disk_usage(".")._replace(free=100_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: usage)
    with pytest.raises(TradewakeError, match="Make room"):
        ingest({"firms/a.zip": zipped({"a.csv": NOISE})})
    assert written() == 0

"""What many tests need: made-up studies, and the real files where they are to be had."""

import os
import subprocess
import sys
import tempfile
import textwrap
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from tradewake.core.paths import Study
from tradewake.core.sql import Connection, connect
from tradewake.ingest.extracts import list_extracts
from tradewake.ingest.load import Loader
from tradewake.settings import read_settings
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import open_warehouse
from tradewake.warehouse.contents import record_contents

ROOT = Path(__file__).parents[1]
REAL = Path(os.environ.get("TRADEWAKE_TEST_DATA", ROOT.parent / "shared" / "data"))
needs_real_files = pytest.mark.real_files
RUNS_LONG = bool(os.environ.get("TRADEWAKE_TEST_LONG"))
takes_minutes = pytest.mark.skipif(not RUNS_LONG, reason="it takes minutes; set TRADEWAKE_TEST_LONG=1")

INVOICES = """
[[extract]]
source = "firm_to_firm"
files = "invoices*.parquet"
columns = { reporter_id = "firm", partner_id = "counterparty", value = "amount" }
drop = { status = ["作废发票"] }
"""


def flat(**columns):
    """A frame from arrays that broadcast against each other."""
    return pl.DataFrame(dict(zip(columns, map(np.ravel, np.broadcast_arrays(*columns.values())), strict=True)))


def make_study(folder, files, settings=""):
    """Each file is text, bytes, a path to link to, or a function that writes it."""
    study = Study(folder)
    study.extracts.mkdir(parents=True, exist_ok=True)
    study.settings.write_text(textwrap.dedent(settings), encoding="utf-8")
    for name, content in files.items():
        path = study.extracts / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, Path):
            path.symlink_to(content)
        elif callable(content):
            content(path)
        else:
            path.write_bytes(textwrap.dedent(content).lstrip("\n").encode() if isinstance(content, str) else content)
    return study


def write_files(study, files):
    """Into the study's folder, by their paths within it."""
    for name, text in files.items():
        (path := study.root / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
    return study


def built(folder, files, settings=""):
    study = make_study(folder, files, settings)
    build(study)
    return study


def manual():
    return "\n".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))


def query(study, sql):
    with open_warehouse(study) as warehouse:
        return warehouse.execute(sql).fetchall()


def plant(study, sql):
    """Changes the warehouse as if a build had made it so. A change by hand would be refused."""
    with connect(study.warehouse) as warehouse:
        warehouse.execute(sql)
        record_contents(warehouse)


@dataclass
class Raw:
    connection: Connection
    warnings: list[str]

    def __call__(self, sql):
        return self.connection.execute(sql).fetchall()


def ingest(files, settings=""):
    """The raw tables alone, without dbt."""
    with tempfile.TemporaryDirectory() as folder:
        study = make_study(Path(folder), files, settings)
        read = read_settings(study.settings)
        connection = connect()
        loader = Loader(connection, "raw", None, read, Path(folder, "scratch"))
        return Raw(connection, loader.load(list_extracts(study.extracts, read), lambda step: None))


def block(source, *lines):
    return "\n".join(["[[extract]]", f'source = "{source}"', *lines])


def command(*arguments):
    return [sys.executable, "-m", "tradewake", *map(str, arguments)]


def run(*arguments, **options):
    return subprocess.run(command(*arguments), capture_output=True, text=True, **options)

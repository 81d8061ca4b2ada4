"""Finds and runs the files of `analyses/`. No command but `estimate` comes here."""

import sys
import traceback
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

import duckdb
import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.ordering import OVERVIEW
from tradewake.analysis.scripts.outputs import Outputs
from tradewake.analysis.specifications.analyses import NAME
from tradewake.analysis.specifications.estimated import Estimated
from tradewake.analysis.specifications.formulas import Mistake
from tradewake.analysis.specifications.sources import Catalogue
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import Connection
from tradewake.settings import Settings
from tradewake.warehouse.frames import Parameters, query_frame
from tradewake.warehouse.marts import find_mart

Data = Callable[[str, str], pl.DataFrame]  # what an analysis found for each firm, by the names of both


class ScriptError(TradewakeError):
    """A mistake in the user's code. It fails the run, but only once the other analyses are saved."""


class ScriptStudy:
    """`study` in a user's analysis."""

    def __init__(self, warehouse: Connection, data: Data) -> None:
        self._warehouse, self.data = warehouse, data

    def sql(self, query: str, parameters: Parameters = None) -> pl.DataFrame:
        return query_frame(self._warehouse, query, parameters)

    def mart(self, name: str) -> pl.DataFrame:
        return self.sql(f"from {find_mart(self._warehouse, name).relation}")


def scripts_of(study: Study, others: Collection[str]) -> dict[str, Path]:
    """By name. A file whose name starts with _ is a module that they can import."""
    found: dict[str, Path] = {}
    for path in sorted(study.analyses.glob("[!._]*.py")):
        if path.stem.lower() in {*others, *OVERVIEW, "summary", *map(str.lower, found)}:
            raise TradewakeError(f"{path}: there is already an analysis or a section `{path.stem}`. Rename the file.")
        if not NAME.fullmatch(path.stem):
            raise TradewakeError(
                f"{path}: its name cannot be that of an analysis. Start with a letter, and use at most 40 letters, "
                "digits, _ and -, with no five digits in a row."
            )
        found[path.stem] = path
    return found


def run_script(path: Path, warehouse: Connection, settings: Settings, data: Data) -> AnalysisResults:
    out = Outputs(path.stem, Catalogue(warehouse, Estimated(data, settings.productivity)))
    module = ModuleType(f"_analysis_{path.stem}")
    module.__file__ = str(path)
    with _beside(path.parent, module), _blaming(path):
        exec(compile(path.read_bytes(), path, "exec"), module.__dict__)
        if not callable(run := getattr(module, "run", None)):
            raise Mistake("It has no function `run(study, out)`. If it is a module for others, start its name with _.")
        run(ScriptStudy(warehouse, data), out)
    return out.results()


@contextmanager
def _beside(folder: Path, module: ModuleType) -> Iterator[None]:
    """Lets it import its neighbours, and forgets them after, since another study's may have the same names."""
    place, wrote, before = str(folder.absolute()), sys.dont_write_bytecode, set(sys.modules)
    sys.path.append(place)
    sys.dont_write_bytecode, sys.modules[module.__name__] = True, module
    try:
        yield
    finally:
        sys.dont_write_bytecode = wrote
        sys.path.remove(place)
        sys.path_importer_cache.pop(place, None)
        for name in set(sys.modules) - before:
            if _is_in(getattr(sys.modules[name], "__file__", None) or "", folder):
                del sys.modules[name]


def _is_in(file: str, folder: Path) -> bool:
    return bool(file) and Path(file).absolute().is_relative_to(folder.absolute())


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Any error becomes a message with the last line of the user's own that it passed through."""
    try:
        yield
    except (duckdb.InterruptException, duckdb.IOException, duckdb.FatalException):
        raise  # Ctrl-C, or a fault of the disk or the warehouse
    except (Exception, SystemExit) as error:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if _is_in(frame.filename, path.parent)]
        file, line = (frames[-1].filename, frames[-1].lineno) if frames else (str(path), None)
        text = (
            str(error)
            if isinstance(error, Mistake | TradewakeError | EstimationError)
            else f"{type(error).__name__}: {error}"
        )
        if isinstance(error, SyntaxError) and _is_in(error.filename or "", path.parent):
            file, line, text = error.filename or file, error.lineno, f"SyntaxError: {error.msg}"
        raise ScriptError(f"{file}{f', line {line}' if line else ''}: {text}") from None

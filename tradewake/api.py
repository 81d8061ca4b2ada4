"""`tradewake.open`: a study from Python."""

import json
import warnings
from collections.abc import Collection
from dataclasses import asdict, astuple
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb
import polars as pl

from tradewake.analysis.results.trust import describe_stale, examine, require_intact
from tradewake.core.errors import TradewakeError, did_you_mean
from tradewake.core.paths import Study
from tradewake.warehouse.connection import reading
from tradewake.warehouse.frames import Parameters, query_frame
from tradewake.warehouse.marts import describe_marts, find_mart

if TYPE_CHECKING:
    from tradewake.analysis.results.store import StoredResults


class StaleResultsWarning(UserWarning):
    """The warehouse, the extracts or the settings have changed since these results."""


class StaleWarehouseWarning(UserWarning):
    """The settings, the extracts or the warehouse itself have changed since the build."""


class OpenStudy:
    """Each call opens the warehouse read-only and closes it, so an idle notebook never blocks a build."""

    def __init__(self, folder: str | PathLike[str]) -> None:
        self._study = Study(Path(folder).expanduser().absolute())
        with reading(self._study) as warehouse:
            doubts = examine(self._study, warehouse, quick=True).doubts()
        for doubt in doubts:
            warnings.warn(doubt, StaleWarehouseWarning, stacklevel=3)

    def __repr__(self) -> str:
        return f"tradewake.open({str(self._study.root)!r})"

    def marts(self) -> pl.DataFrame:
        """Each mart's name and description."""
        with reading(self._study) as warehouse:
            rows = [(mart.name, mart.description) for mart in describe_marts(warehouse).values()]
        return pl.DataFrame(rows, ["mart", "description"], orient="row")

    def columns(self, mart: str) -> pl.DataFrame:
        """The name, type and description of each of a mart's columns."""
        with reading(self._study) as warehouse:
            rows = [astuple(column) for column in find_mart(warehouse, mart).columns]
        return pl.DataFrame(rows, ["column", "type", "description"], orient="row")

    def mart(self, name: str) -> pl.DataFrame:
        """All of a mart, in memory and in no fixed order. Filter a large one with `sql`."""
        with reading(self._study) as warehouse:
            relation = find_mart(warehouse, name).relation
        return self.sql(f"from {relation}")

    def sql(self, query: str, parameters: Parameters = None) -> pl.DataFrame:
        """`parameters` is a list for each `?`, or a dict for each `$name`."""
        with reading(self._study) as warehouse:
            try:
                return query_frame(warehouse, query, parameters)
            except duckdb.Error as error:
                raise TradewakeError(f"{error}\nThe warehouse is read-only here. `marts()` lists the marts.") from None

    def estimates(self, analysis: str | None = None) -> pl.DataFrame:
        """The rows of `results/estimates.csv`."""
        rows = self._stored(analysis).estimates
        return rows if analysis is None else rows.filter(analysis=analysis)

    def notes(self, analysis: str | None = None) -> pl.DataFrame:
        """Each specification's method, sample, warnings and fit."""
        schema: dict[str, Any] = dict.fromkeys(["analysis", "specification", "group", "method", "sample"], pl.String)
        schema |= {"warnings": pl.List(pl.String), "r_squared": pl.Float64}
        notes = [asdict(note) for note in self._stored(analysis).notes if analysis in (None, note.analysis)]
        return pl.DataFrame([[note[name] for name in schema] for note in notes], schema, orient="row")

    def tables(self, analysis: str) -> dict[str, pl.DataFrame]:
        """The numbers behind an analysis's tables and figures, by name."""
        section = self._stored(analysis).sections.get(analysis)
        return {exhibit.name: exhibit.table for exhibit in section.exhibits.values()} if section else {}

    def data(self, analysis: str, name: str) -> pl.DataFrame:
        """What an analysis found for each firm."""
        stored = self._stored(analysis)
        paths = (self._study.results / "data").glob(f"{analysis}_*.parquet")
        files = {path.stem.removeprefix(f"{analysis}_"): path for path in paths}
        if (file := f"data/{analysis}_{name}.parquet") in stored.changed_copies.get(analysis, ()):
            raise TradewakeError(f"{self._study.results / file} was cut, edited or removed. Run `tradewake estimate`.")
        _check(name, files, f"data of `{analysis}`")
        return pl.read_parquet(files[name].read_bytes())  # a mapped file could not be replaced on Windows

    def manifest(self) -> dict[str, Any]:
        """What the results were made from."""
        if not self._study.manifest.exists():
            raise TradewakeError(f"{self._study.manifest} does not exist. Run `tradewake estimate`.")
        try:
            return json.loads(self._study.manifest.read_bytes())
        except ValueError:
            raise TradewakeError(
                f"{self._study.manifest} is not as tradewake wrote it. Run `tradewake estimate`."
            ) from None

    def _stored(self, analysis: str | None) -> "StoredResults":
        from tradewake.analysis.results.ordering import analyses_in
        from tradewake.analysis.results.store import read_results

        if not self._study.estimates.exists():
            raise TradewakeError(f"{self._study.estimates} does not exist. Run `tradewake estimate`.")
        stored = read_results(self._study)
        require_intact(self._study, stored, None if analysis is None else [analysis])
        if analysis is not None:
            _check(analysis, analyses_in(stored), "results")
        with reading(self._study) as warehouse:
            standing = examine(self._study, warehouse, quick=True)
        stale = {name: why for name, why in standing.stale(stored).items() if analysis in (None, name)}
        unbuilt = standing.doubts() if any(why.awaits_build for why in stale.values()) else []
        if stale:
            warnings.warn(" ".join([*unbuilt, *describe_stale(stale)]), StaleResultsWarning, stacklevel=3)
        return stored


def _check(name: str, known: Collection[str], what: str) -> None:
    if name not in known:
        raise TradewakeError(
            f"There are no {what} named `{name}`.{did_you_mean(name, known)} There are: {', '.join(known) or 'none'}."
        )

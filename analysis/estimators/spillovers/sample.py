"""The rows and terms that can be used, sorted into cells: the firms of one industry in one country."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl
from scipy import sparse

from tradewake.analysis.estimators.panel import Frame, Panel, make_panel
from tradewake.analysis.estimators.results import EstimationError
from tradewake.analysis.estimators.spillovers.effects import effect_matrix
from tradewake.analysis.estimators.spillovers.specification import Specification

FEWEST_DIFFERENCES = 10  # for an industry's own two elasticities
CELL_YEARS_PER_INSTRUMENT = 8


@dataclass(frozen=True)
class Sample:
    spec: Specification  # less the columns that were left out
    panel: Panel  # sorted by industry, country, firm and year; interactions are columns
    industries: pl.Series
    years: np.ndarray
    firm: np.ndarray  # of each row; unlike the panel's, it outlasts a move to another cell
    cell: np.ndarray  # of each row
    cell_industry: np.ndarray
    cell_country: np.ndarray
    cluster: np.ndarray  # of each row
    in_levels: np.ndarray  # the rows that have an equation in levels
    fixed_group: list[str]  # the group, if no firm joins or leaves it; otherwise it is among the controls
    dropped: dict[str, int]
    notes: list[str]

    def with_interactions(self, names: list[str]) -> list[str]:
        return [*names, *(self.spec.interaction(name) for name in names if self.spec.group)]

    @cached_property
    def spillovers(self) -> list[str]:
        return self.with_interactions(list(self.spec.proxies))

    @cached_property
    def terms(self) -> list[str]:
        """What enters the law of motion with a lag, besides productivity."""
        return [*self.spillovers, *self.spec.controls]

    @cached_property
    def outside(self) -> list[str]:
        """The columns whose lags instrument the spillovers."""
        return self.with_interactions(list(self.spec.instruments or self.spec.proxies))

    @cached_property
    def all_depths(self) -> np.ndarray:
        """The lags at which a change can have been seen."""
        apart = np.unique(self.years[:, None] - self.years[1:])
        return apart[apart >= 1]

    @cached_property
    def safe_depth(self) -> int:
        """Proxies vary by cell and year only. With too many of their lags, a draw's weights are nearly singular, and
        blow up the centre of C.2."""
        columns = len(self.outside) + bool(self.spec.industry_output)
        return max(1, np.unique(self.cell_year[self.in_levels]).size // (CELL_YEARS_PER_INSTRUMENT * columns))

    @cached_property
    def depths(self) -> np.ndarray:
        return self.all_depths[self.all_depths <= (self.spec.max_lag or self.safe_depth)]

    @cached_property
    def period(self) -> np.ndarray:
        return np.searchsorted(self.years, self.panel.year)

    @cached_property
    def cell_year(self) -> np.ndarray:
        return self.cell * len(self.years) + self.period

    @cached_property
    def effects(self) -> sparse.csr_array:
        return effect_matrix(self.cell_country, self.cell_industry, self.years, self.spec.effects)


def take(panel: Panel, rows: np.ndarray) -> Panel:
    return Panel(panel.rows[rows], panel.firm[rows], panel.year[rows], panel.position[rows], panel.unnamed)


def matrix(panel: Panel, names: list[str]) -> np.ndarray:
    return np.column_stack([np.empty((len(panel), 0)), *(panel[name] for name in names)])


def make_sample(data: Frame, spec: Specification) -> Sample:
    c, notes = spec.columns, list[str]()
    numbers = [*spec.production, *spec.proxies, *spec.controls, *spec.instruments, *filter(None, [spec.group])]
    named = make_panel(data, c.firm, c.year, numbers, [c.country, c.industry])
    named.require_consecutive_years(c.year)
    complete = named.rows.select(pl.all_horizontal(pl.col(*spec.production, c.country, c.industry).is_not_null()))
    panel = take(named, np.flatnonzero(complete.to_series()))
    if not len(panel):
        raise EstimationError(
            f"No row has all of {', '.join([*spec.production, c.firm, c.year, c.country, c.industry])}."
        )
    dropped = {"no firm or year": named.unnamed, "missing values": len(named) - len(panel)}
    if spec.centre:
        logs = pl.col([name for name in dict.fromkeys(spec.production) if name != c.share])
        panel = replace(panel, rows=panel.rows.with_columns(logs - logs.mean()))
    panel, firm = _sort_into_cells(panel, spec, notes)
    spec = _usable_columns(panel, spec, notes)

    lagged = [*spec.proxies, *spec.controls, *filter(None, [spec.group])]
    previous = panel.earlier(1)
    in_levels = (previous >= 0) & np.isfinite(matrix(panel, lagged)).all(axis=1)[previous]
    large = _in_large_industries(panel.rows[c.industry], in_levels & in_levels[previous], notes)
    dropped["industry too small"] = int((~large).sum())
    dropped["no previous year"] = int((large & (previous < 0)).sum())
    dropped["proxy or control missing in the previous year"] = int((large & (previous >= 0) & ~in_levels).sum())
    if not large.all():
        panel, firm, in_levels = take(panel, np.flatnonzero(large)), firm[large], in_levels[large]

    if spec.group:
        # The product is formed within a year and lagged afterwards, since a firm can change its group.
        products = {
            spec.interaction(name): pl.col(name) * pl.col(spec.group) for name in (*spec.proxies, *spec.instruments)
        }
        panel = replace(panel, rows=panel.rows.with_columns(**products))
    industry, country = _codes(panel.rows[c.industry]), _codes(panel.rows[c.country])
    _, first, cell = np.unique(industry * (country.max() + 1) + country, return_index=True, return_inverse=True)
    keys = {"industry_country": [c.industry, c.country], "industry": [c.industry], "country": [c.country]}
    cluster = np.zeros(len(panel), np.int64)
    for name in keys.get(spec.cluster, [c.firm]):
        cluster = cluster * (len(panel) + 1) + _in_natural_order(panel.rows[name])
    return Sample(
        spec=spec,
        panel=panel,
        industries=_plain(panel.rows[c.industry]).unique().sort(),
        years=np.unique(panel.year),
        firm=firm,
        cell=cell,
        cell_industry=industry[first],
        cell_country=country[first],
        cluster=np.unique(cluster, return_inverse=True)[1],
        in_levels=in_levels,
        fixed_group=[spec.group] if spec.group and spec.group not in spec.controls else [],
        dropped=dropped,
        notes=notes,
    )


def _plain(labels: pl.Series) -> pl.Series:
    return labels if labels.dtype.is_numeric() else labels.cast(pl.String)


def _codes(labels: pl.Series) -> np.ndarray:
    return _plain(labels).rank("dense").to_numpy().astype(np.int64) - 1


def _in_natural_order(labels: pl.Series) -> np.ndarray:
    """Codes by which 9 comes before 10, as text too, so that the labels' type changes no bootstrap draw."""
    distinct = _plain(labels).unique().sort()
    if distinct.dtype == pl.String and distinct.str.contains(r"^[0-9]+$").all():
        distinct = distinct.gather(distinct.str.len_bytes().to_numpy().argsort(kind="stable"))
    return _plain(labels).replace_strict(distinct, np.arange(len(distinct))).to_numpy()


def _sort_into_cells(panel: Panel, spec: Specification, notes: list[str]) -> tuple[Panel, np.ndarray]:
    """A firm that moves has another technology or other proxies, so no lag spans the move. Also returns the old ids."""
    country = _codes(panel.rows[spec.columns.country])
    cell = _codes(panel.rows[spec.columns.industry]) * (country.max() + 1) + country
    if movers := np.unique(panel.firm[1:][(np.diff(panel.firm) == 0) & (np.diff(cell) != 0)]).size:
        notes.append(f"Firms that change industry or country count as new firms there: {movers:,}.")
    order = np.argsort(cell, kind="stable")
    panel = take(panel, order)
    new = np.r_[False, (np.diff(panel.firm) != 0) | (np.diff(cell[order]) != 0)]
    return replace(panel, firm=np.cumsum(new)), panel.firm


def _usable_columns(panel: Panel, spec: Specification, notes: list[str]) -> Specification:
    empty = [name for name in (*spec.proxies, *spec.instruments) if np.isnan(panel[name]).all()]
    proxies = [name for name in spec.proxies if name not in empty]
    instruments = [name for name in dict.fromkeys(spec.instruments) if name not in empty]
    if not proxies:
        raise EstimationError(f"No proxy has any value: {', '.join(spec.proxies)}.")
    if spec.instruments and len(instruments) < len(proxies):
        raise EstimationError(
            f"Give an external instrument with values for each proxy: {len(instruments)} for {len(proxies)}."
        )
    if empty:
        notes.append(f"Left out, because they have no values: {', '.join(empty)}.")
    if holes := int(np.isnan(matrix(panel, instruments)).any(axis=1).sum()):
        notes.append(f"Rows that lack an external instrument, which then counts as 0: {holes:,}.")

    def changes(name: str) -> bool:
        known = np.isfinite(panel[name])
        return bool(((np.diff(panel[name][known]) != 0) & (np.diff(panel.firm[known]) == 0)).any())

    controls = [name for name in spec.controls if changes(name)]
    if fixed := [name for name in spec.controls if name not in controls]:
        notes.append(f"Left out, because they never change within a firm: {', '.join(fixed)}.")
    if spec.group:
        if set(panel.rows[spec.group].drop_nulls().unique()) != {0, 1}:
            raise EstimationError(f"The group {spec.group} must be a dummy that is 0 in some rows and 1 in the others.")
        if spec.group not in controls and changes(spec.group):
            controls.append(spec.group)
    return replace(spec, proxies=proxies, controls=controls, instruments=instruments)


def _in_large_industries(labels: pl.Series, in_differences: np.ndarray, notes: list[str]) -> np.ndarray:
    industry = _codes(labels)
    large = (np.bincount(industry, in_differences) >= FEWEST_DIFFERENCES)[industry]
    rule = f"{FEWEST_DIFFERENCES} rows whose firm has complete data in the two years before"
    if not large.any():
        raise EstimationError(f"There are too few observations: no industry has {rule}.")
    if not large.all():
        small = _plain(labels).filter(~large).unique().sort()
        notes.append(f"Industries left out, because they do not have {rule}: {', '.join(map(str, small))}.")
    return large

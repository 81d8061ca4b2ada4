"""Impulse responses by local projection (Jordà 2005), in a panel or one time series."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd
import polars as pl

from tradewake.analysis.estimators.arguments import (
    ID,
    Instruments,
    Lags,
    Names,
    as_lags,
    as_names,
    firm_column,
    takes_synonyms,
)
from tradewake.analysis.estimators.fixed_effects import fixed_effects
from tradewake.analysis.estimators.panel import Frame, make_panel
from tradewake.analysis.estimators.results import Aligned, EstimationError, Regression, Summarised

FORMS = ("level", "change", "sum")


@dataclass(frozen=True, repr=False)
class Projection(Summarised):
    """A `Regression` for each horizon. Index it by a horizon to get that one.

    Attributes
    ----------
    horizons : mapping of Regression
        By horizon.
    params, std_errors, pvalues : pandas.DataFrame
        A row for each horizon and a column for each term. A lag is named like "L1.shock", and a lead "F1.shock".
    nobs : pandas.Series
        By horizon.
    residuals : pandas.DataFrame
        A row for each row of the data, which is the year of the shock, and a column for each horizon.
    summary : str
        Each horizon's table.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import local_projection
    >>> shock, y = np.random.default_rng(0).normal(size=(2, 50))
    >>> series = pl.DataFrame({"year": range(1970, 2020), "shock": shock, "y": y})
    >>> paths = local_projection(series, "y", "shock", horizons=range(3), firm=None)
    >>> paths.nobs.tolist(), paths.residuals.shape, list(paths[2].params.index)
    ([50, 49, 48], (50, 3), ['shock', 'constant'])
    """

    horizons: Mapping[int, Regression]

    def __getitem__(self, horizon: int) -> Regression:
        return self.horizons[horizon]

    def _table(self, name: str) -> pd.DataFrame:
        return pd.DataFrame({h: getattr(fit, name) for h, fit in self.horizons.items()}).T.rename_axis("horizon")

    @property
    def params(self) -> pd.DataFrame:
        return self._table("params")

    @property
    def std_errors(self) -> pd.DataFrame:
        return self._table("std_errors")

    @property
    def pvalues(self) -> pd.DataFrame:
        return self._table("pvalues")

    @property
    def residuals(self) -> pd.DataFrame:
        return pd.DataFrame({h: fit.residuals for h, fit in self.horizons.items()}).rename_axis(columns="horizon")

    resids = residuals

    @property
    def nobs(self) -> pd.Series:
        return pd.Series({h: fit.nobs for h, fit in self.horizons.items()}, name="nobs").rename_axis("horizon")

    def conf_int(self, level: float = 0.95) -> pd.DataFrame:
        """Confidence intervals by horizon and term."""
        return pd.concat({h: fit.conf_int(level) for h, fit in self.horizons.items()}, names=["horizon", "term"])

    @property
    def summary(self) -> str:
        return "\n\n".join(f"Horizon {h}\n{fit.summary}" for h, fit in self.horizons.items())


def term_name(column: str, lag: int) -> str:
    return column if lag == 0 else f"L{lag}.{column}" if lag > 0 else f"F{-lag}.{column}"


@takes_synonyms
def local_projection(
    data: Frame,
    y: str,
    x: Lags,
    horizons: Iterable[int] = range(5),
    firm: str | None = ID,
    year: str = "year",
    *,
    form: Literal["level", "change", "sum"] = "level",
    controls: Lags | None = None,
    leads: Names = (),
    instruments: Instruments = None,
    absorb: Names | None = None,
    clusters: Names | None = None,
) -> Projection:
    """Impulse responses: at each horizon h, regress `y` at t + h on `x` and `controls` (Jordà 2005).

    Parameters
    ----------
    data : polars or pandas DataFrame
        A panel with one row for each firm and year, or one time series. Lags follow the calendar.
    y : str
        The outcome.
    x : dict, str or list of str
        The lags of each shock, such as ``{"shock": [0, 1]}``. A name stands for its column at lag 0.
    horizons : iterable of int, default range(5)
        Each gets a regression of its own.
    firm : str or None, default "id", or else "firm_id"
        None for a time series.
    year : str, default "year"
        Whole numbers. Number quarters or months 1, 2, 3.
    form : {"level", "change", "sum"}, default "level"
        The outcome is y(t + h), its change since t - 1, or its sum from t. With "sum", an instrumented term is summed
        alike, which gives a cumulative multiplier (Ramey and Zubairy 2018).
    controls : dict, str or list of str, optional
        Further regressors, as in `x`.
    leads : str or list of str, optional
        Shocks whose values within the horizon are controls. Without them, firm fixed effects in a short panel bias the
        response (Teulings and Zubanov 2014).
    instruments : str, list of str or dict, optional
        Instruments for the terms of `x` at lag 0, or ``{term: instruments}`` for some of those.
    absorb, clusters : str or list of str, optional
        As in `fixed_effects`. A panel has the firm for both by default, and a time series has neither.

    Returns
    -------
    Projection
        A regression for each horizon, and tables of them all.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import local_projection
    >>> rng = np.random.default_rng(0)
    >>> shock = rng.normal(size=(2000, 12))
    >>> sales = shock + 0.5 * np.roll(shock, 1, axis=1) + rng.normal(0, 0.2, shock.shape)
    >>> firm, year = np.divmod(np.arange(shock.size), 12)
    >>> data = pl.DataFrame({"firm_id": firm, "year": year, "shock": shock.ravel(), "sales": sales.ravel()})
    >>> paths = local_projection(data, "sales", {"shock": [0, 1]}, horizons=[0, 1], leads="shock")
    >>> paths.params["shock"].round(1).tolist()
    [1.0, 0.5]
    """
    horizons, leads, firm = list(horizons), as_names(leads), firm and firm_column(data, firm)
    terms = [(column, lag) for column, lags in as_lags(x).items() for lag in lags]
    others = [(column, lag) for column, lags in as_lags(controls).items() for lag in lags]
    if not isinstance(instruments, Mapping):
        current = [column for column, lag in terms if lag == 0] or [column for column, _ in terms]
        instruments = dict.fromkeys(current, instruments) if instruments else {}
    if form not in FORMS or not horizons or min(horizons) < 0:
        raise EstimationError(f"`form` must be one of {', '.join(FORMS)}, and `horizons` must be 0 or more.")
    if absent := [column for column in instruments if (column, 0) not in terms]:
        raise EstimationError(f"{absent[0]} has an instrument, so `x` must have it at lag 0.")
    if absent := [column for column in leads if column not in dict(terms) or column == y]:
        raise EstimationError(f"{absent[0]} is in `leads`, so it must be a shock in `x`.")
    by_default = [firm] if firm else []
    absorb, clusters = (by_default if given is None else as_names(given) for given in (absorb, clusters))
    numbers = [
        y,
        *(column for column, _ in terms + others),
        *(name for names in instruments.values() for name in as_names(names)),
    ]
    panel = make_panel(data, firm, year, numbers, [*absorb, *clusters])
    if 1 in {*horizons, *(abs(lag) for _, lag in terms + others)} or form == "change":
        panel.require_consecutive_years(year)
    outcome = f"{y} at the horizon"

    def summed(column: str, horizon: int) -> np.ndarray:
        return np.sum([panel.lag(column, -ahead) for ahead in range(horizon + 1)], axis=0)

    def project(horizon: int) -> Regression:
        within = [(column, lag) for column in leads for lag in range(-horizon, min(n for c, n in terms if c == column))]
        columns = {term_name(column, lag): panel.lag(column, lag) for column, lag in terms + others + within}
        if form == "sum":
            columns |= {outcome: summed(y, horizon)} | {column: summed(column, horizon) for column in instruments}
        else:
            columns[outcome] = panel.lag(y, -horizon) - (panel.lag(y, 1) if form == "change" else 0)
        try:
            fit = fixed_effects(
                panel.rows.with_columns(pl.Series(name, values) for name, values in columns.items()),
                outcome,
                [term_name(*term) for term in terms],
                absorb,
                clusters,
                controls=[term_name(*term) for term in others + within],
                instruments=instruments,
            )
        except EstimationError as error:
            raise EstimationError(f"At horizon {horizon}: {error}") from None
        positions, dropped = panel.position[fit.positions], {"no firm or year": panel.unnamed, **fit.dropped}
        residuals = Aligned(fit.residuals[fit.positions], positions, len(data))
        return replace(fit, dropped=dropped, positions=positions, _residuals=residuals)

    return Projection({horizon: project(horizon) for horizon in horizons})

"""Exit on TFP, beside the user's own controls and their products with each crisis. Castillo-Martinez, A.4 and A.8."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from tradewake.analysis.common.crises import Crisis
from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.reallocation.cleansing import selection
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.core.errors import did_you_mean
from tradewake.core.sql import Connection
from tradewake.settings.reallocation import Reallocation

FROM_ACCOUNTS = ("sales_growth", "is_importer")


def _control(warehouse: Connection, firms: pl.DataFrame, name: str) -> pl.Series:
    """The value of the row's own year, or else one without a year. None is carried over from another year."""
    cells = warehouse.sql("select firm_id, year, value from firm_variables where variable = ?", params=[name]).pl()
    if cells.is_empty():
        if name in FROM_ACCOUNTS:
            return firms[name]
        known = [*FROM_ACCOUNTS, *warehouse.sql("select distinct variable from firm_variables").pl()["variable"]]
        raise EstimationError(f"`exit_controls` names `{name}`, which no firm has.{did_you_mean(name, known)}")
    if not cells["value"].count():
        raise EstimationError(f"`{name}` holds text, and `exit_controls` takes numbers, or yes and no.")
    always = cells.filter(pl.col("year").is_null()).select("firm_id", always="value")
    rows = firms.select("firm_id", "year").join(cells, on=["firm_id", "year"], how="left", maintain_order="left")
    rows = rows.join(always, on="firm_id", how="left", maintain_order="left")
    # A name that the panel has, like `employment`, must not take that column's place.
    return rows["value"].fill_null(rows["always"]).alias(("own_" if name in firms.columns else "") + name)


def add_controls(
    found: AnalysisResults, warehouse: Connection, panel: pl.DataFrame, crises: Sequence[Crisis], options: Reallocation
) -> None:
    """Each control alone, and then all together, as in the paper's columns."""
    firms, names = panel.drop_nulls("is_exit"), list(dict.fromkeys(options.exit_controls))
    controls: dict[str, pl.Series] = {}
    for name in names:
        with found.attempt(f"exit_control_{name}"):
            controls[name] = _control(warehouse, firms, name)
    firms = firms.with_columns(controls.values())
    cases = {f"exit_control_{name}": [control.name] for name, control in controls.items()}
    if len(controls) == len(names) > 1:
        cases["exit_all_controls"] = [control.name for control in controls.values()]
    elif len(names) > 1:
        found.omitted.append("`exit_all_controls` is left out. It needs every one of `exit_controls`.")
    for weights in [None] + (["sampling_weight"] if panel["sampling_weight"].is_not_null().any() else []):
        for case, columns in cases.items():
            with found.attempt(name := case + ("_weighted" if weights else "")):
                estimation = selection(name, firms, "is_exit", columns, crises, weights, options.exit_clusters, options)
                method = (
                    f"{estimation.method} Controls are of year t, and are also multiplied by each crisis (table A.8)."
                )
                group = "Exit, with your controls" + (" and sampling weights" if weights else "")
                found.add(replace(estimation, method=method, group=group))

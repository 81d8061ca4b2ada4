"""Regressions with one effect, run in the warehouse: on firms' markets there are too many rows to fetch.

Each takes a query with the columns `y` and `cell`, whose values are the levels of the effect.
"""

import pandas as pd
import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.estimators.results import Regression
from tradewake.core.sql import Connection

BINS = 20


def explained(warehouse: Connection, rows: str) -> dict[str, float | None]:
    """The R² of the effect alone, plain and adjusted."""
    count, cells, within, total = warehouse.execute(f"""
        with sample as (from ({rows}) where y is not null and cell is not null),
        cells as (select count(*) as n, var_pop(y) * count(*) as squares from sample group by cell)
        select sum(n), count(*), sum(squares), (select var_pop(y) * count(*) from sample) from cells""").fetchall()[0]
    left = within / total if total else None
    return {
        "rows": count or 0,
        "cells": cells,
        "r_squared": None if left is None else 1 - left,
        "adjusted": None if left is None or count == cells else 1 - left * (count - 1) / (count - cells),
    }


def _demeaned(rows: str) -> str:
    return f"""
        with offered as ({rows}),
        complete as (from offered where y is not null and x is not null and cell is not null),
        means as (select cell, avg(y) as mean_y, avg(x) as mean_x from complete group by cell having count(*) > 1),
        demeaned as (select complete.*, y - mean_y as dy, x - mean_x as dx from complete join means using (cell))"""


def used(rows: str) -> str:
    """The query of the rows that `slope` uses."""
    return f"{_demeaned(rows)} from demeaned"


def slope(warehouse: Connection, rows: str, term: str) -> Regression:
    """Of `y` on the column `x`. Errors are clustered by the column `cluster`."""
    scores = "select sum(dx * (dy - beta * dx)) as score from demeaned, fit group by cluster"
    offered, complete, cells, count, beta, sxx, syy, total, spread, groups, meat = warehouse.execute(f"""
        {_demeaned(rows)},
        fit as (
            select count(*) as n, sum(dx * dy) / sum(dx * dx) as beta, sum(dx * dx) as sxx, sum(dy * dy) as syy,
                var_pop(y) * count(*) as total, sum(x * x) as spread
            from demeaned
        )
        select (select count(*) from offered), (select count(*) from complete), (select count(*) from means), fit.*, s.*
        from fit, (select count(*), sum(score * score) from ({scores})) as s""").fetchall()[0]
    if count <= cells + 1 or groups < 2 or not total or sxx <= 1e-20 * spread:
        raise EstimationError(f"In {count:,} usable rows, {term} or the outcome does not vary beyond the effects.")
    free = count - cells - 1
    correction = groups / (groups - 1) * (count - 1) / free
    return Regression(
        pd.Series({term: beta}, name="estimate"),
        pd.DataFrame(correction * meat / sxx**2, [term], [term]),
        count,
        groups - 1,
        {"missing values": offered - complete, "alone in an effect": complete - count},
        r_squared=1 - (syy - beta**2 * sxx) / total,
    )


def binned(warehouse: Connection, rows: str) -> pl.DataFrame:
    """Means of `y` and `x`, net of the effect, in equal bins of `x`.

    The rows have a `firm_id`, and `cell` and `cluster` tell them apart. Those keys break ties, because a float's last
    digit differs from one build to the next.
    """
    return warehouse.sql(f"""
        {_demeaned(rows)}
        select bin, count(*) as rows, count(distinct firm_id) as firms, avg(dx) as x, avg(dy) as y
        from (select firm_id, dx, dy, ntile({BINS}) over (order by round(dx, 12), hash(cell, cluster)) as bin
            from demeaned)
        group by bin order by bin""").pl()

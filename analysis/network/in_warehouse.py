"""Regressions with one fixed effect, run in the warehouse: on firms' markets there are too many rows to fetch.

Each takes a query with the columns `y` and `cell`, whose values are the levels of the fixed effect.
"""

import polars as pl

from tradewake.analysis.estimators.regression.from_sums import SlopeSums
from tradewake.analysis.estimators.regression.rank import COLLINEAR, reference_length
from tradewake.analysis.estimators.regression.sample import SINGLETONS
from tradewake.analysis.estimators.results import Regression
from tradewake.core.sql import Connection

BINS = 20


def explained(warehouse: Connection, rows: str) -> dict[str, float | None]:
    """The R² of the fixed effect alone, plain and adjusted."""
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
        means as (
            select cell, avg(y) as mean_y, avg(x) as mean_x, min(hash(cluster)) = max(hash(cluster)) as is_nested
            from complete group by cell having count(*) > 1
        ),
        demeaned as (select complete.*, y - mean_y as dy, x - mean_x as dx from complete join means using (cell))"""


def used(rows: str) -> str:
    """The query of the rows that `slope` uses."""
    return f"{_demeaned(rows)} from demeaned"


def slope(warehouse: Connection, rows: str, term: str) -> Regression:
    """Of `y` on the column `x`. Standard errors are clustered by the column `cluster`."""
    scores = "select sum(dx * (dy - xy / xx * dx)) as score from demeaned, sums group by cluster"
    offered, complete, cells, nested, count, xx, xy, yy, *moments, clusters, meat = warehouse.execute(f"""
        {_demeaned(rows)},
        sums as (
            select count(*), sum(dx * dx) as xx, sum(dx * dy) as xy, sum(dy * dy),
                var_pop(x), avg(x), var_pop(y), avg(y)
            from demeaned
        )
        select (select count(*) from offered), (select count(*) from complete), (select count(*) from means),
            (select bool_and(is_nested) from means), sums.*, scores.*
        from sums, (select count(*), sum(score * score) from ({scores})) as scores""").fetchall()[0]
    var_x, mean_x, var_y, mean_y = (moment or 0.0 for moment in moments)
    of_x, of_y = (
        count * (COLLINEAR * reference_length(v**0.5, abs(m))) ** 2 for v, m in ((var_x, mean_x), (var_y, mean_y))
    )
    dropped = {"missing values": offered - complete, SINGLETONS: complete - count}
    sums = SlopeSums(count, cells, xx, xy, yy, count * var_y, (of_x, of_y))
    return sums.results(term, meat, dropped, clusters, is_nested=nested)


def binned(warehouse: Connection, rows: str) -> pl.DataFrame:
    """Means of `y` and `x`, net of the fixed effect, in equal bins of `x`.

    The rows have a `firm_id`, and `cell` and `cluster` tell them apart. Those keys break ties, because a float's last
    digit differs from one build to the next.
    """
    return warehouse.sql(f"""
        {_demeaned(rows)}
        select bin, count(*) as rows, count(distinct firm_id) as firms, avg(dx) as x, avg(dy) as y
        from (select firm_id, dx, dy, ntile({BINS}) over (order by round(dx, 12), hash(cell, cluster)) as bin
            from demeaned)
        group by bin order by bin""").pl()

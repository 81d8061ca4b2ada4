"""What the benchmark runs in processes of their own, so that each one's memory is its own.

python -m benchmarks.scale.jobs NAME ARGUMENT...
"""

import json
import os
import sys
import time
from dataclasses import replace
from pathlib import Path
from unittest import mock

import duckdb

from tradewake.core.paths import Study
from tradewake.core.sql import file_literal, identifier, literal

FIRM_COLUMNS = ("firm_id", "seller_id", "buyer_id", "partner_id")
SHOCKS = [f"{flow}_{end}" for flow in ("import", "export") for end in ("direct", "upstream", "downstream")]


def write(folder: str, rows: str) -> None:
    """Two studies of a nation's shape: `links` has only the declarations, and `shocks` all that shocks need."""
    import numpy as np
    import polars as pl

    from tradewake.simulator import declarations, home_files
    from tradewake.simulator.draws import HOME, WINSORIZE
    from tradewake.simulator.economy import draw_economy
    from tradewake.simulator.errors import OUTLIER_VALUE
    from tradewake.simulator.size import NATIONAL

    size = NATIONAL.scaled(int(rows) / (NATIONAL.declarations * NATIONAL.years))
    links, shocks = Study(Path(folder, "links")), Study(Path(folder, "shocks"))
    for source in ("firm_to_firm", "firms", "customs", "comtrade"):
        (shocks.extracts / source).mkdir(parents=True)
    economy = draw_economy(size, 0, scratch=Path(folder))
    declarations.write_declarations(shocks.extracts / "firm_to_firm", economy, 0)
    home_files.write_accounts(shocks.extracts / "firms", economy, 0)
    # Trade is in the plain layouts and in one revision of the HS, which spares the pandas script their reading.
    country, product = np.divmod(np.arange(size.markets_per_flow), len(size.products))
    markets = pl.DataFrame({"country": np.array(size.countries)[country], "product": np.array(size.products)[product]})
    for t, year in enumerate(size.calendar):
        for flow, world in economy.markets.items():
            shared, items = {"year": year, "flow": pl.lit(flow), "revision": 2002}, economy.trade[flow][t]
            customs = markets[items.market].with_columns(firm_id=size.ids(items.firm), value=items.value, **shared)
            customs.write_csv(shocks.extracts / "customs" / f"{flow}_{year}.csv")
            others = markets.rename({"country": "reporter"}).with_columns(
                value=pl.Series(world.value[t]).fill_nan(None), quantity=pl.Series(world.quantity[t]).fill_nan(None)
            )
            pl.concat(
                others.drop_nulls("value").with_columns(
                    pl.col("value", "quantity") * part, partner=pl.lit(partner), **shared
                )
                for partner, part in (("GBR", 1.0), (HOME, 0.125), ("WLD", 1.125))
            ).write_csv(shocks.extracts / "comtrade" / f"{flow}_{year}.csv")
    settings = f'home = "{HOME}"\nbase_year = {size.calendar[0]}\nwinsorize = {WINSORIZE}\n'
    shocks.settings.write_text(f"{settings}[links]\noutlier_value = {OUTLIER_VALUE}\n")
    (links.extracts / "firm_to_firm").mkdir(parents=True)
    links.settings.write_text(settings)
    for path in (shocks.extracts / "firm_to_firm").iterdir():
        os.link(path, links.extracts / "firm_to_firm" / path.name)


def floor(study: str, database: str) -> None:
    files = ", ".join(map(file_literal, sorted((Study(Path(study)).extracts / "firm_to_firm").iterdir())))
    with duckdb.connect(database) as connection:
        connection.execute(f"""
            create table links as
            select
                year,
                if(side = 'sale', reporter_id, partner_id) as seller_id,
                if(side = 'sale', partner_id, reporter_id) as buyer_id,
                sum(value) as value
            from read_csv([{files}])
            group by all""")


def links_and_shocks(study: str) -> None:
    """A build of only what the pandas script computes: it reads and checks every file, but runs no data test."""
    from tradewake.warehouse import transform
    from tradewake.warehouse.build import build

    plan, needed, code = transform.compiled_plan(), [], '"firm_links" "firm_shocks"'
    for step in reversed(plan.steps):
        if step.kind not in ("warn", "error") and f'"{step.name}"' in code:
            needed, code = [step, *needed], code + step.code
    with mock.patch.object(transform, "compiled_plan", return_value=replace(plan, steps=needed)):
        build(Study(Path(study)))


def compare(study: str, out: str) -> None:
    """Fails unless the pandas script's results are the marts'."""
    with duckdb.connect(Study(Path(study)).warehouse, read_only=True) as warehouse:
        links, shocks, ids = (literal(Path(out, f"{name}.parquet")) for name in ("links", "shocks", "ids"))
        gaps = " or ".join(f"abs(ours.{name} - theirs.{name}) > 1e-9" for name in SHOCKS)
        for what, ours, theirs, keys, differs in (
            (
                "links",
                "firm_links",
                f"select year, s.id as seller_id, b.id as buyer_id, value from {links} "
                f"join {ids} as s on seller = s.number join {ids} as b on buyer = b.number",
                "year, seller_id, buyer_id",
                "abs(ours.value / theirs.value - 1) > 1e-9",
            ),
            (
                "shocks",
                "firm_shocks",
                f"select *, id as firm_id from {shocks} join {ids} on firm = number",
                "firm_id, year",
                gaps,
            ),
        ):
            rows, wrong = warehouse.execute(
                f"select count(*), count(*) filter (coalesce({differs}, true)) "
                f"from {ours} as ours full join ({theirs}) as theirs using ({keys})"
            ).fetchall()[0]
            if wrong or not rows:
                sys.exit(f"pandas and tradewake differ in {wrong:,} of {rows:,} {what}")


def one_firm(study: str) -> None:
    """The seconds to fetch one firm's rows, for each column of firms in each mart, in a new connection each time."""
    from tradewake.warehouse.connection import open_warehouse

    with open_warehouse(Study(Path(study))) as warehouse:
        columns = warehouse.execute(
            "select table_name, column_name from duckdb_columns() where schema_name = 'main' and not internal "
            "and column_name in ?",
            [list(FIRM_COLUMNS)],
        ).fetchall()
        traders = warehouse.sql("from firm_degrees where imports > 0 and exports > 0 order by suppliers + buyers").pl()
    firm = traders["firm_id"][traders.height // 2]
    seconds = {}
    for mart, column in columns:
        with open_warehouse(Study(Path(study))) as warehouse:
            start = time.perf_counter()
            warehouse.execute(f"from {identifier(mart)} where {column} = {literal(firm)}").fetchall()
            seconds[f"{mart}.{column}"] = time.perf_counter() - start
    print(json.dumps(seconds))


def propagation() -> None:
    from dataclasses import asdict

    from benchmarks.propagation import run

    print(json.dumps(asdict(run())))


if __name__ == "__main__":
    {job.__name__: job for job in (write, floor, links_and_shocks, compare, one_firm, propagation)}[sys.argv[1]](
        *sys.argv[2:]
    )

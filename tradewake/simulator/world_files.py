"""World trade in Comtrade's legacy layout, and the tables that link its HS revisions."""

from pathlib import Path

import numpy as np
import polars as pl

from tradewake.core.countries import code_list
from tradewake.settings.study import HS_REVISIONS
from tradewake.simulator.draws import HOME, YEARS, stream
from tradewake.simulator.economy import Economy
from tradewake.simulator.size import COUNTRIES, PEERS, REST_OF_WORLD, Size

_NUMBERS = {row["country"]: int(row["un_code"]) for row in code_list("countries")} | {
    "USA": 842,
    "FRA": 251,
    "IND": 699,
}
_NUMBERS["WLD"] = 0


def _revision(year: int) -> int:
    return max(revision for revision in HS_REVISIONS if revision <= year)


def product_codes(size: Size, year: int) -> list[str]:
    """Every eighth product gets a new code with each revision."""
    ending = str(HS_REVISIONS.index(_revision(year)) - HS_REVISIONS.index(_revision(YEARS[0])))
    return [code[:5] + ending if i % 8 == 0 else code for i, code in enumerate(size.products)]


def write_concordances(folder: Path, economy: Economy, seed: int) -> None:
    size = economy.size
    for new in set(HS_REVISIONS).intersection(size.calendar[1:]):
        old = _revision(new - 1)
        table = pl.DataFrame({f"From HS {new}": product_codes(size, new), f"To HS {old}": product_codes(size, old)})
        table.write_csv(folder / f"HS{new}_to_HS{old}.csv")


def write_tariffs(folder: Path, economy: Economy, seed: int) -> None:
    """Home's rates in WITS's bulk layout. They fall, and move nothing, so they can serve as a placebo."""
    rng, size = stream(seed, "tariffs"), economy.size
    cuts = rng.uniform(0.8, 1, (len(size.calendar), len(size.products))).cumprod(axis=0)
    rates = np.round(rng.uniform(0, 30, len(size.products)) * cuts, 2)
    years = [
        {
            "NomenCode": f"H{HS_REVISIONS.index(_revision(year))}",
            "Reporter_ISO_N": _NUMBERS[HOME],
            "Year": year,
            "ProductCode": product_codes(size, year),
            "SimpleAverage": rates[t],
        }
        for t, year in enumerate(size.calendar)
    ]
    pl.concat(map(pl.DataFrame, years)).write_csv(folder / "MFN.csv")


def write_comtrade(folder: Path, economy: Economy, seed: int) -> None:
    """World rows beside partners, breakdowns beside totals, re-exports beside exports, chapters beside products."""
    rng, size = stream(seed, "comtrade"), economy.size
    country, product = np.divmod(np.arange(size.markets_per_flow), len(size.products))
    for t, year in enumerate(size.calendar):
        parts = []
        for flow, trade in economy.markets.items():
            others = pl.DataFrame(
                {
                    "reporter": pl.Series(size.countries).gather(country),
                    "partner": REST_OF_WORLD,
                    "flow": flow.capitalize(),
                    "product": pl.Series(product_codes(size, year)).gather(product),
                    "transport": 0,
                    "value": trade.value[t],
                    "quantity": trade.quantity[t],
                    "home_value": np.round(trade.value[t] * rng.uniform(0.01, 0.2, product.size)),
                    "home_quantity": np.round(trade.quantity[t] * rng.uniform(0.01, 0.2, product.size)),
                },
                nan_to_null=True,
            ).drop_nulls("value")
            home = others.with_columns(partner=pl.lit(HOME), value="home_value", quantity="home_quantity")
            world = others.with_columns(
                partner=pl.lit("WLD"),
                value=pl.col("value") + pl.col("home_value"),
                quantity=pl.col("quantity") + pl.col("home_quantity"),
            ).filter(pl.col("reporter") != COUNTRIES[-1])  # one reporter gives only its partners
            some = world.gather_every(5).with_columns(value=pl.col("value") // 3)
            chapters = world.unique(["reporter"], maintain_order=True).with_columns(
                product=pl.col("product").str.head(2)
            )
            parts += [
                others,
                home,
                world,
                chapters,
                some.with_columns(transport=2100),
                some.with_columns(flow=pl.lit(f"Re-{flow.capitalize()}")),
            ]
            if flow == "export":
                parts.append(_of_home(stream(seed, f"home's report {year}"), others))
        _legacy(pl.concat(parts, how="vertical_relaxed"), year).write_csv(folder / f"comtrade_{year}.csv")


def _of_home(rng: np.random.Generator, others: pl.DataFrame) -> pl.DataFrame:
    """Home's own report of its exports, which are like its first peer's."""
    peer = others.filter(reporter=PEERS[0])
    return peer.with_columns(
        reporter=pl.lit(HOME), value=(peer["value"] * pl.Series(rng.lognormal(0, 0.1, peer.height))).round()
    )


def _legacy(rows: pl.DataFrame, year: int) -> pl.DataFrame:
    names = {row["country"]: row["name"] for row in code_list("countries")} | {"WLD": "World"}
    quantity, digits = pl.col("quantity").cast(pl.Int64), pl.col("product").str.len_chars()
    columns = {
        "Classification": pl.lit(f"H{HS_REVISIONS.index(_revision(year))}"),
        **dict.fromkeys(["Year", "Period", "Period Desc."], pl.lit(year)),
        "Aggregate Level": digits,
        "Is Leaf Code": (digits == 6).cast(pl.Int8),
        "Trade Flow Code": pl.col("flow").replace_strict({"Import": 1, "Export": 2, "Re-Export": 3, "Re-Import": 4}),
        "Trade Flow": pl.col("flow"),
    }
    for party in ("Reporter", "Partner"):
        code = pl.col(party.lower())
        columns |= {
            f"{party} Code": code.replace_strict(_NUMBERS),
            party: code.replace_strict(names),
            f"{party} ISO": code,
        }
    columns |= {
        "2nd Partner Code": pl.lit(0),
        "2nd Partner": pl.lit("World"),
        "2nd Partner ISO": pl.lit("WLD"),
        "Customs Proc. Code": pl.lit("C00"),
        "Customs": pl.lit("All CPCs"),
        "Mode of Transport Code": pl.col("transport"),
        "Mode of Transport": pl.col("transport").replace_strict({0: "All MOTs", 2100: "Sea"}),
        "Commodity Code": pl.col("product"),
        "Commodity": pl.lit("Simulated goods, not elsewhere specified"),
        "Qty Unit Code": pl.lit(8),
        "Qty Unit": pl.lit("Weight in kilograms"),
        "Qty": quantity,
        **dict.fromkeys(["Alt Qty Unit Code", "Alt Qty Unit", "Alt Qty"], pl.lit(None)),
        "Netweight (kg)": quantity,
        "Gross weight (kg)": pl.lit(None),
        "Trade Value (US$)": pl.col("value").cast(pl.Int64),
        **dict.fromkeys(["CIF Trade Value (US$)", "FOB Trade Value (US$)"], pl.lit(None)),
        "Flag": pl.lit(0),
    }
    return rows.select(**columns)

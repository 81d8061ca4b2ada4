"""European firms in the small world's industries: their filings in WRDS's layout, their owners and their prices."""

from pathlib import Path

import numpy as np
import polars as pl

from tradewake.simulator.draws import YEARS, Floats, stream
from tradewake.simulator.economy import Economy
from tradewake.simulator.industry_files import COUNTRIES, NACE, draw_flows
from tradewake.simulator.money import OWN_CURRENCIES, PER_DOLLAR, PRICE_YEAR
from tradewake.simulator.productivity import OWNERSHIP, SPILLOVERS, Planted, draw_ownership, draw_production

EUROPE = ("CZ", "DE", "ES", "FR", "HU", "PL")  # the first of COUNTRIES
PLANTED = Planted(cell_noise=0.005)
# As in EU KLEMS, a price can be for several industries, or a whole section.
PRICE_CODES = ("A", "10-12", "16-18", "20-21", "24-25", "26-27", "28", "29-30", "G")


def planted() -> list[tuple[str, str, float]]:
    """Only the effect that the paper finds robust is large enough to be told from zero."""
    return [("baseline", "up_ex", SPILLOVERS["up_ex"]), ("baseline", "persistence", PLANTED.persistence)]


def _flows(seed: int) -> tuple[Floats, Floats, Floats]:
    """Domestic, imported and exported inputs: countries by years by suppliers by users."""
    flows = draw_flows(seed).reshape(len(YEARS), len(COUNTRIES), len(NACE), len(COUNTRIES), len(NACE))
    domestic = np.einsum("tcacb->ctab", flows)
    kinds = domestic, np.einsum("tracb->ctab", flows) - domestic, np.einsum("tcarb->ctab", flows) - domestic
    return kinds[0][: len(EUROPE)], kinds[1][: len(EUROPE)], kinds[2][: len(EUROPE)]


def true_proxies(seed: int) -> Floats:
    """Countries by industries by years by SPILLOVERS."""
    domestic, imported, exported = _flows(seed)
    others = domestic * (1 - np.eye(len(NACE)))
    theta, zeta = others / domestic.sum(3, keepdims=True), others / domestic.sum(2, keepdims=True)
    im, ex = imported.sum(2) / (imported + domestic).sum(2), exported.sum(3) / (exported + domestic).sum(3)
    proxies = {
        "down_im": (theta * imported / (imported + domestic)).sum(3),
        "up_im": (zeta * im[..., None]).sum(2),
        "down_ex": (theta * ex[:, :, None]).sum(3),
        "up_ex": (zeta * exported / (exported + domestic)).sum(2),
        "im": im,
        "ex": ex,
    }
    return np.stack([proxies[name] for name in SPILLOVERS], axis=-1).swapaxes(1, 2)


def draw_prices(seed: int) -> Floats:
    """Of output: countries by industries by years."""
    logs = np.cumsum(stream(seed, "prices").normal(0.02, 0.03, (len(EUROPE), len(NACE), len(YEARS))), axis=2)
    return np.exp(logs - logs[:, :, [YEARS.index(PRICE_YEAR)]]).round(5)


def write_deflators(folder: Path, economy: Economy, seed: int) -> None:
    prices = draw_prices(seed).reshape(-1, len(YEARS))
    labels = {"country": np.repeat(EUROPE, len(NACE)), "var": "GO_P", "code": PRICE_CODES * len(EUROPE)}
    years = {f"_{year}": (100 * prices[:, t]).round(3) for t, year in enumerate(YEARS)}
    pl.DataFrame(labels | years).write_csv(folder / "ALL_output_17i.csv")


def _population(firms: int, seed: int) -> tuple[np.ndarray, np.ndarray, pl.Series, Floats]:
    """Each firm's country, industry, id and ownership."""
    rng = stream(seed, "european firms")
    country, industry = rng.integers(len(EUROPE), size=firms), rng.integers(len(NACE), size=firms)
    ids = pl.Series(np.array(EUROPE)[country]) + pl.Series(np.arange(firms)).cast(pl.String).str.zfill(8)
    return country, industry, ids, draw_ownership(rng, firms, len(YEARS))


def write_ownership(folder: Path, economy: Economy, seed: int) -> None:
    *_, ids, owned = _population(economy.size.firms // 2, seed)
    firm, t = np.divmod(np.arange(owned[:, :, 0].size), len(YEARS))
    dummies = {name: owned[:, :, i].ravel().astype(int) for i, name in enumerate(OWNERSHIP)}
    pl.DataFrame({"firm_id": ids.gather(firm), "year": YEARS[0] + t} | dummies).write_csv(folder / "ownership.csv")


def write_amadeus(folder: Path, economy: Economy, seed: int, effects: Planted = PLANTED) -> None:
    """With gaps, duplicates, consolidated accounts, closings in March, firms in liquidation and slips of a digit."""
    rng, firms = stream(seed, "amadeus"), economy.size.firms // 2
    country, industry, ids, owned = _population(firms, seed)
    prices, (domestic, imported, _) = draw_prices(seed), _flows(seed)
    used = domestic + imported
    input_prices = np.einsum("cat,ctab->cbt", prices, used / used.sum(2, keepdims=True))
    machinery = prices[:, [PRICE_CODES.index(code) for code in ("26-27", "26-27", "28", "29-30", "29-30")]].mean(1)
    real = draw_production(
        rng, country, industry, YEARS, true_proxies(seed), owned, effects, material_price=np.log(input_prices / prices)
    )
    currencies = [OWN_CURRENCIES.get(code, "EUR") if economy.world.exchange_rates else "EUR" for code in EUROPE]
    # Prices are in each country's own money, so a later change in its rate moves no amount in the accounts.
    unit = np.array([1000 * PER_DOLLAR[currency] / PER_DOLLAR["EUR"] for currency in currencies])[country, None]
    sales = (unit * np.exp(real.output) * prices[country, industry]).ravel()
    capital = (unit * np.exp(real.capital) * machinery[country]).ravel()
    firm, t = np.divmod(np.arange(sales.size), len(YEARS))
    year = YEARS[0] + t
    filings = pl.DataFrame(
        {
            "idnr": ids.gather(firm),
            "ctryiso": np.array(EUROPE)[country[firm]],
            "closdate": np.where((rng.random(firms) < 0.1)[firm], (year + 1) * 10_000 + 331, year * 10_000 + 1231),
            "consol": "U1",
            "nr_months": 12,
            "currency": np.array(currencies)[country[firm]],
            "lstatus": np.where((rng.random(firms) < 0.02)[firm] & (year == YEARS[-1]), "In liquidation", "Active"),
            "naceccod2": np.array(list(NACE.values()))[industry[firm]],
            "empl": np.exp(real.labour).round().astype(int).ravel(),
            "opre": (sales * np.where(rng.random(firm.size) < 0.002, 10, 1)).astype(int),
            "mate": (sales * np.exp(real.share.ravel())).astype(int),
            "staf": (sales * rng.uniform(0.15, 0.3, firm.size)).astype(int),
            "tfas": capital.astype(int),
            "toas": (capital * 2.2).astype(int),
        }
    ).filter(rng.random(firm.size) > 0.05)
    groups = filings.gather_every(20).with_columns(
        pl.col("empl", "opre", "mate", "staf", "tfas", "toas") * 3, consol=pl.lit("C2")
    )
    pl.concat([filings, groups, filings.gather_every(50)]).write_csv(folder / "amadeus_wrds.csv")

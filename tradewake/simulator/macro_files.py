"""Countries with planted sudden stops, in the layouts of the WDI, the WEO and the Ilzetzki-Reinhart-Rogoff regimes.

Output per head falls only in a stop, so the dating rule can find no other.
"""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from tradewake.core.countries import code_list
from tradewake.simulator.draws import HOME, Floats, stream
from tradewake.simulator.economy import Economy

YEARS = np.arange(1985, 2016)
SETTINGS = "[sudden_stops]\nstop_global_years = []  # the paper drops stops of 2009 alone, and home's is one\n"
FINE_CODES = {"currency_union": 1, "hard_peg": 2, "soft_peg": 8, "floating": 13}
TFP_LOSS = {"currency_union": 0.0, "hard_peg": 1.0, "soft_peg": 3.0, "floating": 5.0}  # per cent, from the start on
COUNTRIES = {
    "currency_union": "ESP PRT ITA GRC IRL FIN SEN MLI GAB CMR",
    "hard_peg": "DNK EST LTU HKG BGR HRV OMN SAU JOR MAR",
    "soft_peg": "CZE ISR SGP HUN URY CRI LKA TUN PER EGY",
    "floating": "AUS NZL SWE KOR MEX BRA TUR ZAF IDN THA",
}
REGIONS = {
    "ECS": ("Europe & Central Asia", "ESP PRT ITA GRC IRL FIN DNK EST LTU BGR HRV CZE HUN SWE TUR"),
    "EAS": ("East Asia & Pacific", "HKG SGP AUS NZL KOR IDN THA"),
    "LCN": ("Latin America & Caribbean", f"URY CRI PER MEX BRA {HOME}"),
    "MEA": ("Middle East & North Africa", "OMN SAU JOR MAR ISR TUN EGY"),
    "SSF": ("Sub-Saharan Africa", "SEN MLI GAB CMR ZAF"),
    "SAS": ("South Asia", "LKA"),
}
REGIMES = {country: regime for regime, names in COUNTRIES.items() for country in names.split()} | {HOME: "floating"}
# Country, first year and last year. The simulated firms' years hold only home's second stop.
STOPS = [
    *((country, 1994 + 7 * i % 18, 1994 + 7 * i % 18 + i % 2) for i, country in enumerate(list(REGIMES)[:-1])),
    (HOME, 1998, 1999),
    (HOME, 2009, 2009),
]
REPORT_FINANCIAL_ACCOUNT = [*list(REGIMES)[::3], HOME]
WDI_NAMES = {
    "BN.FIN.TOTL.CD": "Net financial account (BoP, current US$)",
    "BN.CAB.XOKA.GD.ZS": "Current account balance (% of GDP)",
    "NY.GDP.MKTP.CD": "GDP (current US$)",
    "NY.GDP.MKTP.KD": "GDP (constant 2010 US$)",
    "NY.GDP.PCAP.KD": "GDP per capita (constant 2010 US$)",
}


def planted() -> list[tuple[str, str, float]]:
    losses = {**TFP_LOSS, "floating_less_union": TFP_LOSS["floating"] - TFP_LOSS["currency_union"]}
    return [(f"tfp_{name}", f"t+{time}", 0 - loss) for name, loss in losses.items() for time in range(4)]


def _draw(country: str, seed: int) -> dict[str, Floats]:
    rng = stream(seed, f"macro {country}")
    during, starts, recovering, booming = np.zeros((4, len(YEARS)))
    for _, first, last in (stop for stop in STOPS if stop[0] == country):
        during += (first <= YEARS) & (last >= YEARS)
        starts += first == YEARS
        booming += (first - 3 <= YEARS) & (first > YEARS)
        recovering += ((last < YEARS) & (last + 3 >= YEARS)) * (last - first + 0.5)
    growth = np.where(during, rng.uniform(-0.04, -0.01, len(YEARS)), rng.uniform(0.015, 0.035, len(YEARS)))
    population = rng.uniform(4e6, 6e7) * 1.01 ** (YEARS - YEARS[0])
    per_head = rng.uniform(3e3, 2e4) * np.exp(growth.cumsum())
    gdp = per_head * population * 1.02 ** (YEARS - 2010)
    steps = 0.5 * booming - 4.5 * during + recovering + rng.uniform(-0.2, 0.2, len(YEARS))
    inflows = (1 + steps.cumsum()) / 100 * gdp
    tfp = 0.01 + rng.normal(0, 0.003, len(YEARS)) - starts * TFP_LOSS[REGIMES[country]] / 100
    return {
        "BN.FIN.TOTL.CD": -inflows,  # net lending, as the WDI has it
        "BN.CAB.XOKA.GD.ZS": -100 * inflows / gdp + rng.uniform(-0.05, 0.05, len(YEARS)),
        "NY.GDP.MKTP.CD": gdp,
        "NY.GDP.MKTP.KD": per_head * population,
        "NY.GDP.PCAP.KD": per_head,
        "population": population,
        "tfp": 100 * np.exp(tfp.cumsum()),
    }


def _write(path: Path, rows: Iterable[Sequence[object]], encoding: str = "utf-8", separator: str = ",") -> None:
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows(rows)


def write_macro(folder: Path, economy: Economy, seed: int) -> None:
    drawn = {country: _draw(country, seed) for country in REGIMES}
    names = {row["country"]: row["name"] for row in code_list("countries")}

    wdi: list[Sequence[object]] = [["Data Source", "Simulated", ""], [], ["Last Updated Date", "2017-07-01", ""], []]
    wdi += [["Country Name", "Country Code", "Indicator Name", "Indicator Code", *YEARS, ""]]
    for country, series in drawn.items():
        for code, name in WDI_NAMES.items():
            reported = code != "BN.FIN.TOTL.CD" or country in REPORT_FINANCIAL_ACCOUNT
            wdi += [
                [names[country], country, name, code, *((f"{x:.10g}" if reported else "") for x in series[code]), ""]
            ]
    for code in ("NY.GDP.MKTP.CD", "NY.GDP.MKTP.KD"):
        world = np.sum([series[code] for series in drawn.values()], axis=0)
        wdi += [["World", "WLD", WDI_NAMES[code], code, *(f"{x:.10g}" for x in world), ""]]
    for code, (name, members) in REGIONS.items():
        output = np.sum([drawn[country]["NY.GDP.MKTP.KD"] for country in members.split()], axis=0)
        wdi += [[name, code, WDI_NAMES["NY.GDP.MKTP.KD"], "NY.GDP.MKTP.KD", *(f"{x:.10g}" for x in output), ""]]
    _write(folder / "API_DS2_en_csv_v2.csv", wdi, "utf-8-sig")
    metadata = [(country, name, "") for name, members in REGIONS.values() for country in members.split()]
    _write(folder / "Metadata_Country_API.csv", [("Country Code", "Region", "IncomeGroup"), *metadata, ("WLD", "", "")])

    weo: list[Sequence[object]] = [
        ["ISO", "Country", "Subject Descriptor", "Units", "Scale", *YEARS, 2016, 2017, "Estimates Start After"]
    ]
    for country, series in drawn.items():
        millions = [f"{x / 1e6:,.3f}" for x in (*series["population"], *series["population"][-1] * np.r_[1.01, 1.02])]
        weo += [[country, names[country], "Population", "Persons", "Millions", "n/a", *millions[1:], 2015]]
    weo += [[], ["Simulated in the layout of the World Economic Outlook Database, April 2016"]]
    _write(folder / "WEO_Data.xls", weo, "utf-16-le", "\t")

    halves = [names[country].rpartition(" ") for country in REGIMES]
    regimes: list[Sequence[object]] = [["", "Country", *(h[0] for h in halves)], ["", "", *(h[2] for h in halves)], []]
    regimes += [["", year, *(FINE_CODES[regime] for regime in REGIMES.values())] for year in YEARS]
    _write(folder / "regimes_fine.csv", regimes)

    _write(folder / "productivity_and_crises.csv", _own_table(drawn))


def _own_table(drawn: dict[str, dict[str, Floats]]) -> list[Sequence[object]]:
    """What neither publisher has. Every third stop is a twin crisis, which does productivity no further harm."""
    twins = {(country, first) for country, first, _ in STOPS[::3]}
    rows: list[Sequence[object]] = [("country", "year", "tfp", "ks_peg", "banking_crisis", "currency_crisis")]
    for country, series in drawn.items():
        pegged = int(FINE_CODES[REGIMES[country]] <= 4)
        for year, tfp in zip(YEARS, series["tfp"], strict=True):
            rows += [(country, year, f"{tfp:.4f}", pegged, *[int((country, int(year)) in twins)] * 2)]
    return rows

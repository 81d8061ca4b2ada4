"""[accounts], [productivity] and [spillovers]. Defaults are Merlevede and Theodorakopoulos's (2021)."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from tradewake.core.countries import iso3
from tradewake.settings.base import ModelSection, Section, Words, Year, folded, listed


def _country(name: str) -> str:
    if code := "ROW" if name.upper() == "ROW" else iso3(name):
        return code
    raise ValueError('this is no country; give its three-letter code, like "CHL"')


Countries = Annotated[list[Annotated[str, AfterValidator(_country)]], BeforeValidator(listed)]
Method = Annotated[Literal["ols", "op", "lp", "acf", "wooldridge", "gnr"], BeforeValidator(folded)]

CEEC = ["BGR", "CZE", "EST", "HRV", "HUN", "POL", "ROU", "SVK", "SVN"]
WEC = ["AUT", "BEL", "DEU", "ESP", "FIN", "FRA", "ITA", "NOR", "PRT", "SWE"]
SIMILAR = ["AUS", "CAN", "JPN", "KOR", "TWN", "USA"]
DEVELOPED = [*SIMILAR, "AUT", "BEL", "CHE", "DEU", "DNK", "FIN", "FRA", "GBR", "NLD", "NOR", "SWE"]


class Accounts(ModelSection):
    """What is made of the firms' accounts."""

    price_year: Year | None = None
    depreciation: float = Field(default=0.1, ge=0, le=1)
    industry_digits: int = Field(default=2, ge=0)
    stake_above: float = Field(default=10, ge=0, lt=100)


class SpilloverSample(ModelSection):
    """The sample, and the variants of the proxies."""

    former_name = "supply_chain"

    sample_sectors: Words | None = None
    mean_employment_above: float = 20
    bacon_level: float = Field(default=0.30, ge=0, lt=1)
    lenient_bacon_level: float = Field(default=0.15, ge=0, lt=1)
    spell_years: int = Field(default=3, ge=1, le=200)
    small_employment: float = Field(default=50, gt=0)
    small_sales: float = Field(default=10_000_000, gt=0)
    fixed_weights_year: Year | None = None
    developed_countries: Countries = DEVELOPED
    instrument_countries: Countries = SIMILAR
    china_partners: Countries = [*SIMILAR, "BRA", "IDN", "IND", "MEX", "RUS", "TUR", "ROW"]
    ceec_countries: Countries = CEEC
    pooled_countries: Countries = CEEC + WEC
    downstream_sectors: Words = ["C10-C12", "C13-C15", "C21", "C26", "C27", "C28", "C29", "C30", "C31_C32"]
    low_tech_sectors: Words = ["C10-C12", "C13-C15", "C16", "C17", "C18", "C31_C32"]
    labour_intensive_sectors: Words = ["C10-C12", "C13-C15", "C16", "C18", "C24", "C25", "C30", "C31_C32", "C33"]


class Productivity(Section):
    methods: Annotated[list[Method], BeforeValidator(listed), Field(min_length=1)] = ["ols", "gnr"]
    survival: bool = False
    firm_effects: bool = False
    by_country: bool = False
    draws: int = Field(default=50, ge=2)
    seed: int = Field(default=0, ge=0)


class Spillovers(SpilloverSample):
    specifications: Annotated[Words, Field(min_length=1)] = ["baseline"]
    centre_logs: bool = False
    max_lag: int | None = Field(default=None, ge=1)
    draws: int = Field(default=99, ge=2)
    seed: int = Field(default=0, ge=0)

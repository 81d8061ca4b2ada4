"""[sudden_stops]."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from tradewake.core.countries import iso3
from tradewake.settings.base import ModelSection, Section, Words, Year, folded, listed

ADVANCED_IN_2018 = (
    "AUS AUT BEL CAN CHE CYP CZE DEU DNK ESP EST FIN FRA GBR GRC HKG IRL ISL ISR ITA "
    "JPN KOR LTU LUX LVA MAC MLT NLD NOR NZL PRI PRT SGP SMR SVK SVN SWE TWN USA"
)
Flows = Literal["auto", "financial_account", "current_account"]
Trending = Literal["tfp", "output", "real_gdp_pc", "consumption", "employment", "exports", "imports", "manufacturing"]


class StopDating(ModelSection):
    """How stops are dated, and their windows. The defaults are those of Castillo-Martinez, appendix D."""

    keep_estimates: bool = False
    stop_flows: Annotated[Flows, BeforeValidator(folded)] = "auto"
    stop_window: int = Field(default=10, ge=3, le=200)
    stop_window_lag: int = Field(default=0, ge=0, le=50)
    stop_window_share: float = Field(default=0.6, gt=0, le=1)
    stop_z: float = Field(default=0.5, ge=0)
    stop_peak_z: float = Field(default=1, ge=0)
    stop_growth_below: float = 0
    stop_growth_years: int = Field(default=1, ge=0, le=50)
    stop_min_population: float = Field(default=1e6, ge=0)
    stop_min_gdp: float = Field(default=1e9, ge=0)
    stop_global_years: Annotated[list[Year], BeforeValidator(listed)] = [2009]
    stop_first_year: Year | None = None
    stop_last_year: Year | None = None
    stop_use_list: bool = True
    advanced_economies: Words = ADVANCED_IN_2018.split()
    event_years_before: int = Field(default=2, ge=0, le=50)
    event_years_after: int = Field(default=3, ge=0, le=50)
    event_trend_years: int = Field(default=4, ge=2, le=50)
    event_trend_lag: int = Field(default=2, ge=1, le=50)

    @field_validator("stop_last_year")
    @classmethod
    def _not_before_the_first(cls, year: int, known: ValidationInfo) -> int:
        if year < (known.data.get("stop_first_year") or 0):
            raise ValueError("it must not be before `stop_first_year`")
        return year

    @field_validator("advanced_economies")
    @classmethod
    def _known_countries(cls, names: list[str]) -> list[str]:
        if unknown := [name for name in names if iso3(name) is None]:
            raise ValueError(f'there is no country {unknown[0]}; give three-letter codes, like "CHL"')
        return [str(iso3(name)) for name in names]


class EventStudy(Section):
    """What the analysis `sudden_stops` does with the windows."""

    former_name = "event_study"

    event_outcome: Annotated[Trending | None, BeforeValidator(folded)] = None
    hp_smoothing: float = Field(default=6.25, gt=0)
    quadratic_until: Year | None = None


class SuddenStops(EventStudy, StopDating):
    """The whole section."""

"""[venting]."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field, ValidationInfo, field_validator

from tradewake.core.countries import iso3
from tradewake.settings.base import ModelSection, Words, Year

MANUFACTURING = [str(division) for division in range(10, 34) if division not in (12, 19, 29)]
SAMPLE_SETTINGS = ("boom_start", "boom_end", "bust_start", "bust_end", "venting_sectors")  # by default, the paper's
Elasticity = Annotated[float, Field(ge=-10, le=10)]


class Venting(ModelSection):
    """The sample and instruments of Almunia, Antràs, Lopez-Rodriguez and Morales, "Venting Out"."""

    boom_start: Year = 2002
    boom_end: Year = Field(default=2008, validate_default=True)
    bust_start: Year = Field(default=2009, validate_default=True)
    bust_end: Year = Field(default=2013, validate_default=True)
    sector_digits: int = Field(default=2, ge=1, le=20)
    venting_sectors: Words = Field(default=MANUFACTURING, validate_default=True)
    blank_exports_are_zero: bool = False
    gravity_year: Year | None = None
    gravity_population: Elasticity = 0.3  # these two are from the paper's table G.13
    gravity_distance: Elasticity = -0.15
    gravity_with_province: Annotated[list[Elasticity], Field(min_length=3, max_length=3)] | None = None
    gravity_of_firms: Annotated[list[Elasticity], Field(min_length=2, max_length=2)] | None = None
    gravity_by_bins: Annotated[list[Elasticity], Field(min_length=5, max_length=5)] | None = None
    distance_bins: list[float] = Field(default=[50, 100, 200, 400], min_length=4, max_length=4)
    exposure_year: Year | None = None
    auto_share_above: float = Field(default=0.1, ge=0, lt=1)
    auto_jobs_above: float = Field(default=200, ge=0)
    auto_km: float = Field(default=10, ge=0)
    auto_linked_sectors: Words = []
    peers: Words | None = None
    peer_weights_year: Year | None = None

    @field_validator("boom_end", "bust_start", "bust_end")
    @classmethod
    def _in_order(cls, year: int, known: ValidationInfo) -> int:
        before = {"boom_end": "boom_start", "bust_start": "boom_end", "bust_end": "bust_start"}[str(known.field_name)]
        least = known.data.get(before, 0) + (before == "boom_end")
        if year < least:
            raise ValueError(f"with this `{before}` it must be {least} or later")
        return year

    @field_validator("venting_sectors", "auto_linked_sectors")
    @classmethod
    def _not_too_long(cls, codes: list[str], known: ValidationInfo) -> list[str]:
        digits = known.data.get("sector_digits")
        if digits and any(len(code) != digits for code in codes):
            raise ValueError(f"each code must have {digits} characters, as `sector_digits` says")
        return codes

    @field_validator("distance_bins")
    @classmethod
    def _rising(cls, edges: list[float]) -> list[float]:
        if any(near >= far for near, far in pairwise([0, *edges])):
            raise ValueError("give four positive distances in rising order")
        return edges

    @field_validator("peers")
    @classmethod
    def _known_countries(cls, names: list[str]) -> list[str]:
        if unknown := [name for name in names if iso3(name) is None]:
            raise ValueError(f'"{unknown[0]}" is no country; give three-letter codes, like "PRT"')
        return [str(iso3(name)) for name in names]

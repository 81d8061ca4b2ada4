"""The settings of the whole study, which stand above the first section."""

import re
from typing import Annotated, Literal

from babel.numbers import is_currency
from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from tradewake.core.countries import iso3
from tradewake.settings.base import IngestSection, ModelSection, Words, Year, folded, listed

HS_REVISIONS = (1992, 1996, 2002, 2007, 2012, 2017, 2022)  # Comtrade calls them H0 to H6
ID_STEPS = ("punctuation", "zeros", "case")  # of `normalise_ids`, in the order in which they apply


class Economy(ModelSection):
    home: str | None = None
    currency: str | None = None
    customs_currency: str = "USD"
    first_year: Year | None = None
    last_year: Year | None = None
    whole_years: Annotated[list[Year], BeforeValidator(listed)] = []
    base_year: Year | None = None
    weight_lag: int | None = Field(default=None, ge=1, le=50)
    winsorize: float = Field(default=0.01, ge=0, lt=0.5)
    vat_rate: float | None = Field(default=None, gt=0, lt=1)
    hs_revision: int | None = None
    industry_codes: Annotated[Literal["isic4", "nace2"] | None, BeforeValidator(folded)] = None

    @field_validator("home")
    @classmethod
    def _known_country(cls, name: str) -> str:
        code = iso3(name)
        if code is None:
            raise ValueError('this is no country; give its three-letter code, like "CHL"')
        return code

    @field_validator("currency", "customs_currency")
    @classmethod
    def _currency_code(cls, name: str) -> str:
        code = name.strip().upper()
        if not re.fullmatch("[A-Z]{3}", code) or (iso3(code) and not is_currency(code)):
            raise ValueError('this is no currency; give its three-letter code, like "CLP"')
        return code

    @field_validator("last_year", "base_year")
    @classmethod
    def _within_the_study(cls, year: int, known: ValidationInfo) -> int:
        if year < (known.data.get("first_year") or year):
            raise ValueError("it must not be before `first_year`")
        if year > (known.data.get("last_year") or year):
            raise ValueError("it must not be after `last_year`")
        return year

    @field_validator("hs_revision")
    @classmethod
    def _known_revision(cls, year: int) -> int:
        if year not in HS_REVISIONS:
            raise ValueError(f"the revisions are {', '.join(map(str, HS_REVISIONS))}")
        return year


class Loading(IngestSection):
    reject_share: float = Field(default=0, ge=0, lt=1)
    ignore: Words = []
    normalise_ids: list[str] = []

    @field_validator("normalise_ids", mode="before")
    @classmethod
    def _known_steps(cls, given: object) -> list[str]:
        steps = (ID_STEPS if given else []) if isinstance(given, bool) else [folded(step) for step in listed(given)]
        if any(step not in ID_STEPS for step in steps):
            raise ValueError('give true, or a list of some of "punctuation", "zeros" and "case"')
        return [step for step in ID_STEPS if step in steps]

"""[[shock]]: a table by market, firm, industry or region, to which firms are exposed."""

import re
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from tradewake.settings.base import ModelSection, Word, Year, folded, listed

Key = Annotated[Literal["country", "product", "firm_id", "industry", "region"], BeforeValidator(folded)]
KEY_SETS = ({"country", "product"}, {"industry", "region"}, {"firm_id"})  # a shock's keys are all from one


class Shock(ModelSection):
    name: str
    table: Word
    value: Word
    change: Annotated[Literal["difference", "log", "none"], BeforeValidator(folded)]
    flow: Annotated[Literal["import", "export"] | None, BeforeValidator(folded)] = None
    keys: Annotated[list[Key], BeforeValidator(listed)] = []
    missing: Annotated[Literal["unknown", "zero"], BeforeValidator(folded)] = "unknown"
    winsorize: float = Field(default=0, ge=0, lt=0.5)
    base_year: Year | None = None
    weight_lag: int | None = Field(default=None, ge=1, le=50)
    max_distance: int | None = Field(default=None, ge=1, le=100)
    min_coverage: float | None = Field(default=None, ge=0, le=1)
    cluster: Word | None = None
    hs_revision: Year | None = None

    @field_validator("name")
    @classmethod
    def _starts_a_term(cls, name: str) -> str:
        if not re.fullmatch(r"[^\W\d_]\w{0,39}", name) or name.endswith("_long"):
            raise ValueError("start it with a letter, use at most 40 letters, digits and _, and do not end it in _long")
        return name

    @field_validator("keys")
    @classmethod
    def _of_one_kind(cls, keys: list[str]) -> list[str]:
        if not any(set(keys) <= kind for kind in KEY_SETS):
            raise ValueError("give country, product or both; industry, region or both; or firm_id")
        return keys

    @field_validator("weight_lag")
    @classmethod
    def _fixed_or_rolling(cls, lag: int, known: ValidationInfo) -> int:
        if known.data.get("base_year"):
            raise ValueError("give this or `base_year`, not both")
        return lag


def with_distinct_names(blocks: list[Shock]) -> list[Shock]:
    names = [block.name for block in blocks]
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(f'two blocks have the name "{twice[0]}"; rename one')
    return blocks

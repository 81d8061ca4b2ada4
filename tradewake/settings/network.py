"""[links] and [network]."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from tradewake.settings.base import ModelSection, Year, folded, listed


class Links(ModelSection):
    """The rules that clean `firm_to_firm`, in their order. The defaults are those of Huneeus (2020), appendix F."""

    tax_to_value: bool = True
    credit_notes: bool = True
    two_sided: bool = True
    prefer: Annotated[Literal["seller", "buyer"], BeforeValidator(folded)] = "seller"
    filing: Annotated[Literal["auto", "complete", "partial"], BeforeValidator(folded)] = "auto"
    cap_at_sales: bool = True
    outliers: bool = True
    outlier_z: float = Field(default=2.58, gt=0)
    outlier_employment: float = Field(default=200, gt=0)
    outlier_value: float | None = Field(default=None, ge=0)
    time_consistency: bool = True
    time_z: float = Field(default=2.58, gt=0)
    stable_years: int = Field(default=5, ge=2, le=200)
    firm_definition: bool = True
    sales_above: float = 0
    employment_above: float = 5
    materials_above: float = 0
    keep_unknown: bool = False


class Network(ModelSection):
    """What is computed from the cleaned links."""

    max_distance: int = Field(default=3, ge=1, le=100)
    exposure_years: Annotated[list[Year], BeforeValidator(listed)] | None = None
    customs_rate: float | None = Field(default=None, gt=0)
    facts_year: Year | None = None
    min_coverage: float = Field(default=0.5, ge=0, le=1)
    long_start: Year | None = None
    long_end: Year | None = None

    @field_validator("long_end")
    @classmethod
    def _after_the_start(cls, year: int, known: ValidationInfo) -> int:
        if year <= (known.data.get("long_start") or 0):
            raise ValueError("it must be after `long_start`")
        return year

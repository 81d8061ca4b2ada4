"""[reallocation]. Its settings of crises, of entry and exit, and `same_months` hold for the topic `products` too."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, field_validator

from tradewake.core.countries import iso3
from tradewake.settings.base import ModelSection, Year, folded, listed

Variable = Annotated[str, Field(pattern=r"^\w[\w .-]*$"), BeforeValidator(folded)]
Sign = Annotated[Literal["firm_to_firm", "customs", "products", "status"], BeforeValidator(folded)]


class FirmDynamics(ModelSection):
    """The capital share and the markup are those of Castillo-Martinez, appendix A.6."""

    former_name = "firm_dynamics"

    absence_years: int = Field(default=1, ge=1, le=20)
    coverage_jump: float = Field(default=0.2, gt=0, le=1)
    missed_filing_share: float = Field(default=0.25, ge=0, le=1)
    signs_of_life: Annotated[list[Sign], BeforeValidator(listed)] = ["firm_to_firm", "customs", "products", "status"]
    labour_input: Annotated[Literal["wage_bill", "employment"] | None, BeforeValidator(folded)] = None
    wedge_capital_share: float = Field(default=0.35, gt=0, lt=1)
    wedge_markup: float = Field(default=1.5, ge=1.1, le=10)
    same_months: bool = True


class Reallocation(FirmDynamics):
    crisis_years: Annotated[list[Year], BeforeValidator(listed)] | None = None
    crisis_controls: Annotated[Literal["before", "all"], BeforeValidator(folded)] = "before"
    crisis_window: int | None = Field(default=None, ge=1, le=200)
    firms_country: str | None = None
    tfp_method: Annotated[Literal["acf", "lp", "wooldridge", "ols"], BeforeValidator(folded)] = "acf"
    tfp_draws: int = Field(default=0, ge=0, le=10_000)
    exit_clusters: Annotated[Literal["firm", "year"], BeforeValidator(folded)] = "firm"
    exit_controls: Annotated[list[Variable], BeforeValidator(listed)] = []

    @field_validator("firms_country")
    @classmethod
    def _known_country(cls, name: str) -> str:
        if (code := iso3(name)) is None:
            raise ValueError('this is no country; give its three-letter code, like "ESP"')
        return code

"""What is to be estimated, and from which columns."""

from collections.abc import Sequence
from dataclasses import dataclass

from tradewake.analysis.estimators.results import EstimationError

PERSISTENCE = "persistence"
EFFECTS = ("country_year", "industry_year")
CLUSTERS = ("industry_country", "industry", "country", "firm")


@dataclass(frozen=True)
class Columns:
    output: str
    capital: str
    labour: str
    materials: str
    share: str
    firm: str
    year: str
    country: str
    industry: str


@dataclass(frozen=True)
class Specification:
    columns: Columns
    proxies: Sequence[str]
    controls: Sequence[str]
    group: str | None
    instruments: Sequence[str]
    effects: Sequence[str]
    flexible_labour: bool
    industry_output: str | None
    max_lag: int | None
    cluster: str
    centre: bool

    def __post_init__(self) -> None:
        if not self.proxies:
            raise EstimationError("Give at least one proxy.")
        if unknown := [name for name in self.effects if name not in EFFECTS]:
            raise EstimationError(f"There are no effects {', '.join(unknown)}. Choose among {', '.join(EFFECTS)}.")
        if self.cluster not in CLUSTERS:
            raise EstimationError(f"There is no cluster {self.cluster}. Choose among {', '.join(CLUSTERS)}.")
        if self.max_lag is not None and self.max_lag < 1:
            raise EstimationError("max_lag must be at least 1.")
        terms = [PERSISTENCE, *self.proxies, *self.controls]
        if repeated := sorted({name for name in terms if terms.count(name) > 1}):
            raise EstimationError(f"Each term can enter once, but {', '.join(repeated)} is named twice.")

    @property
    def production(self) -> list[str]:
        """The numbers that a row must have to be of any use."""
        c = self.columns
        return [c.output, c.capital, c.labour, c.materials, c.share, *filter(None, [self.industry_output])]

    def interaction(self, name: str) -> str:
        return f"{self.group}:{name}"

"""The paper's counterfactuals (sections J.3-J.5), on any sectors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from tradewake.analysis.structural.model import Parameters, SolverError
from tradewake.analysis.structural.venting.economy import SECTORS
from tradewake.analysis.structural.venting.equilibrium import (
    Sales,
    Scenario,
    Sector,
    add_up,
    counterfactual_sales,
    fit_demand,
)

B_MULTIPLES = (0.5, 0.75, 1.25, 1.5, 2.0)
EXPORT_COSTS = (1.1, 1.25)
WAGE_RESPONSES = {"psi_1": 0.5, "psi_infinite": 1.0}  # psi / (1 + psi)
DEMAND_LEVELS = np.arange(5, 16) / 10
NO_GROWTH = 1e-9


class SlumpParameters(Parameters):
    sigma: float = Field(5.0, gt=1, le=20, description="Elasticity of demand")
    b: float = Field(2.374, ge=0, description="Minus the slope of exports on total sales; 0 is constant marginal cost")
    psi: float = Field(0.0, ge=0, description="Inverse elasticity of a firm's labour supply")
    demand_share: float = Field(0.41, ge=0, le=1, description="Home demand's share of the change of total sales")
    gamma_b: float | None = Field(None, ge=0.01, le=100, description="Home demand over the bust's; fitted if not set")
    gamma_tau: float = Field(1.0, ge=0.1, le=10, description="Export costs over the bust's")
    import_share: float | None = Field(None, ge=0, le=0.99, description="Of every sector's spending, if not the data's")
    flows: Literal["continuing", "all"] = Field("continuing", description="A study's flows of both periods, or all")
    firms: int = Field(20_000, ge=10 * SECTORS, le=10**7, description="Firms of the simulated economy")
    seed: int = Field(0, ge=0, description="Seed of the simulated economy")

    @model_validator(mode="after")
    def _marginal_cost_exists(self) -> Self:
        if self.b >= self.sigma - 1:
            raise ValueError("`b` is (sigma - 1) lambda / (1 + lambda), so it must be below `sigma` - 1")
        return self

    @property
    def lam(self) -> float:
        return self.b / (self.sigma - 1 - self.b)

    def slope(self, wage_response: float) -> float:
        """What takes the place of b in (J.29), where wages move with sales by `wage_response`."""
        return self.b + (self.sigma - 1) / (1 + self.lam) * wage_response

    @property
    def own_slope(self) -> float:
        return self.slope(self.psi / (1 + self.psi))


class Growth(NamedTuple):
    """From the boom to a bust, actual or counterfactual."""

    export: float
    home: float
    total: float


@dataclass(frozen=True)
class Slump:
    p: SlumpParameters
    sectors: Sequence[Sector]

    def _growth(self, bust: Sales) -> Growth:
        boom = add_up([sector.boom for sector in self.sectors])
        return Growth(bust.exports / boom.exports - 1, bust.home / boom.home - 1, bust.total / boom.total - 1)

    @property
    def actual(self) -> Growth:
        return self._growth(add_up([sector.bust for sector in self.sectors]))

    @property
    def firms(self) -> dict[str, int]:
        """How many are behind each field of a `Growth`."""
        counts = np.sum([((s.exports > 0).sum(), (s.home > 0).sum(), len(s.home)) for s in self.sectors], axis=0)
        return dict(zip(Growth._fields, counts.tolist(), strict=True))

    def growth(self, scenario: Scenario) -> Growth:
        return self._growth(counterfactual_sales(self.sectors, scenario))

    def vent_share(self, counterfactual: Growth) -> float:
        """Undefined where exports did not change."""
        return 1 - counterfactual.export / self.actual.export if abs(self.actual.export) > NO_GROWTH else np.nan

    def without_slump(self, b: float) -> Scenario:
        """Demand is such that total sales lose the part of their change that `demand_share` lays to it."""
        if self.p.gamma_b is not None:
            return Scenario(self.p.sigma, b, self.p.gamma_b)
        boom, bust = (sum(getattr(sector, period).total for sector in self.sectors) for period in ("boom", "bust"))
        return fit_demand(self.sectors, Scenario(self.p.sigma, b), bust + self.p.demand_share * (boom - bust))

    def variants(self, baseline: Scenario) -> Iterator[tuple[str, Scenario, Growth] | str]:
        """Each variant's name, scenario and growth, or why it has none. As in the paper, only psi refits Gamma_B."""
        makers = {f"b_times_{m:g}": partial(replace, baseline, b=m * baseline.b) for m in B_MULTIPLES}
        makers |= {name: partial(self.without_slump, self.p.slope(w)) for name, w in WAGE_RESPONSES.items()}
        for cost in EXPORT_COSTS:
            makers[f"gamma_tau_{cost:g}"] = partial(replace, baseline, gamma_tau=cost)
            makers[f"gamma_tau_{cost:g}_in_slump"] = partial(replace, baseline, gamma_b=1.0, gamma_tau=cost)
        for name, make in makers.items():
            try:
                scenario = make()
                yield name, scenario, self.growth(scenario)
            except SolverError as error:
                yield f"`{name}` is left out. {error}"

    def curves(self, baseline: Scenario) -> Iterator[tuple[Scenario, Growth]]:
        """Figure J.1."""
        for cost in (1.0, *EXPORT_COSTS):
            for level in DEMAND_LEVELS:
                scenario = replace(baseline, gamma_b=level, gamma_tau=cost)
                yield scenario, self.growth(scenario)

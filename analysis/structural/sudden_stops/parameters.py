"""The appendix prints `chi`, `rho` and the size of the shocks. Every other default is ours. A period is a year."""

from typing import Literal

from pydantic import Field

from tradewake.analysis.structural.model import Parameters

Extension = Literal["capital", "imported_inputs", "free_entry"]


class RegimeParameters(Parameters):
    alpha: float = Field(2.0, gt=0, description="Marginal utility of the first unit of a variety")
    gamma: float = Field(1.0, gt=0, description="Love of variety")
    eta: float = Field(2.0, ge=0, description="How fast the marginal utility of total consumption falls")
    beta: float = Field(0.96, gt=0, lt=1, description="Discount factor")
    theta: float = Field(4.0, gt=1, description="Elasticity of substitution between kinds of labour")
    mu: float = Field(0.5, gt=0, le=1, description="Share of wage setters who update their information each year")
    sigma: float = Field(0.65, gt=0, lt=1, description="Labour's share of costs")
    k: float = Field(3.0, gt=1, le=20, description="Pareto shape of productivity")
    b: float = Field(1.0, gt=0, description="Lowest productivity")
    tau: float = Field(1.3, ge=1, description="Iceberg cost of trade")
    m: float = Field(10.0, gt=0, description="Potential firms at home, M")
    m_star: float = Field(10.0, gt=0, description="Potential firms abroad, M*")
    demand_a: float = Field(1.0, gt=0, description="Intercept of foreign demand for a variety, A")
    demand_b: float = Field(1.4, gt=0, description="Slope of foreign demand for a variety, B")
    b_bar: float = Field(0.0, description="Foreign bonds held in the steady state; negative for debt")
    phi: float = Field(0.1, gt=0, description="Response of the interest rate to debt")
    wage_target: float = Field(1.0, gt=0, description="The float's wage, as a multiple of the union's steady one")
    chi: float = Field(4.0, gt=1, description="Elasticity of substitution between home and imported inputs")
    rho: float = Field(0.5, gt=0, le=1, description="Home labour's share of the cost of entry")
    xi_shock: float = Field(0.01, ge=-1, le=1, description="Rise of the risk premium on impact")
    z_shock: float = Field(-0.01, ge=-1, le=1, description="Change of log common productivity on impact")
    rho_xi: float = Field(0.8, ge=0, lt=1, description="Persistence of the risk premium")
    rho_z: float = Field(0.8, ge=0, lt=1, description="Persistence of common productivity")
    extensions: tuple[Extension, ...] = Field(
        ("capital", "imported_inputs", "free_entry"), description="Extensions to solve beside the baseline"
    )
    periods: int = Field(200, ge=20, le=10_000, description="Years by which the economy is back in its steady state")
    firms: int = Field(200_000, ge=100, le=10**7, description="Simulated firms that check the decomposition")
    seed: int = Field(0, ge=0, description="Seed of their productivities")

    @property
    def wage_markup(self) -> float:
        return self.theta / (self.theta - 1)

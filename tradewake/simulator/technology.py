"""How home's firms produce, and when they close.

Output is Cobb-Douglas in labour, capital and materials. Labour and capital are chosen a year ahead, and materials once
productivity is known (Gandhi, Navarro and Rivers 2020). Value added is then Cobb-Douglas too, with each elasticity
over one less that of materials. Productivity is a random walk, as the lasting effects of trade shocks require.
"""

from dataclasses import dataclass

import numpy as np

from tradewake.simulator.draws import CRISIS, Floats, Integers
from tradewake.simulator.world import World

# Of gross output: labour, capital and materials.
ELASTICITIES = {
    "1010": (0.21, 0.15, 0.60),
    "1104": (0.22, 0.19, 0.55),
    "1610": (0.25, 0.16, 0.55),
    "2011": (0.19, 0.19, 0.58),
    "2410": (0.18, 0.17, 0.62),
    "2511": (0.28, 0.16, 0.52),
    "2829": (0.29, 0.17, 0.50),
    "4100": (0.30, 0.16, 0.50),
    "4630": (0.21, 0.15, 0.60),
    "4711": (0.26, 0.15, 0.55),
    "4923": (0.28, 0.22, 0.45),
    "7110": (0.36, 0.19, 0.40),
}
INDUSTRIES = tuple(ELASTICITIES)
WAGE = 4000
FEWEST_EMPLOYEES = 6  # or the links' cleaning would take it for no firm
SURPRISE = 0.03  # the sd of the shock to output that comes after materials are bought
BURN_IN = 10
# The probability of exit after a year, and its slope in log TFP. A crisis in the next year adds its own two.
EXIT, EXIT_ON_TFP = 0.05, -0.05
CRISIS_EXIT, CRISIS_EXIT_ON_TFP = 0.04, -0.06
AFTERMATH = 0.5  # the share of those that stays in later years, where a crisis lasts
ENTRY = 0.055  # a year, as a share of the first year's firms


def planted_elasticities(label: str) -> list[tuple[str, str, float]]:
    """Specifications, terms and their true values. The `label` comes before each industry's code."""
    return [
        (f"gnr {label}{code[:2]}", term, value)
        for code, values in ELASTICITIES.items()
        for term, value in zip(("labour", "capital", "materials"), values, strict=True)
    ]


def planted_selection(world: World) -> list[tuple[str, str, float]]:
    terms = [("exit", "tfp", EXIT_ON_TFP), ("exit", f"tfp_x_{CRISIS}", CRISIS_EXIT_ON_TFP)]
    return terms if world.turnover else []


@dataclass(frozen=True)
class Plans:
    """Firms by years, at the first year's prices, and before any shock from trade or the slump."""

    employment: Integers
    wage: Floats
    capital: Floats
    output: Floats  # as expected when materials are bought
    surprise: Floats  # the factor by which it then differs, 1 on average
    elasticities: Floats  # firms by the three inputs

    def tfp(self, t: int, output: Floats) -> Floats:
        """In logs: value added net of the wage bill and capital, given the year's expected `output`."""
        labour, capital, materials = self.elasticities.T
        inputs = labour * np.log(self.employment[:, t] * self.wage[:, t]) + capital * np.log(self.capital[:, t])
        return np.log(output * (self.surprise[:, t] - materials)) - inputs / (1 - materials)


def elasticities_of(industry: Integers) -> Floats:
    return np.array(list(ELASTICITIES.values()))[industry]


def draw_plans(rng: np.random.Generator, industry: Integers, usual_sales: Floats, years: int) -> Plans:
    firms, elasticities = industry.size, elasticities_of(industry)
    of_labour, of_capital = (elasticities[:, :2] / (1 - elasticities[:, 2:])).T
    # With returns to scale below one, larger firms are more productive, and least squares is biased.
    inputs = np.log(usual_sales) - rng.normal(0, 0.25, firms)
    usual_labour = inputs + np.log(elasticities[:, 0] / WAGE)
    usual_capital = inputs + rng.normal(-0.7, 0.3, firms)
    start = np.log(usual_sales) - of_labour * usual_labour - of_capital * usual_capital

    own = np.c_[np.zeros(firms), rng.normal(0, 0.04, (firms, years - 1))].cumsum(axis=1)
    trend, gaps = rng.normal(0.005, 0.015, firms), np.zeros((2, firms))
    labour, capital = np.empty((2, firms, years))
    for t in range(-BURN_IN, years):
        # Both follow the firm's own productivity of the year before. Their passing shocks identify the elasticities.
        gaps = gaps * [[0.3], [0.6]] + 0.5 * own[:, max(t - 1, 0)] + rng.normal(0, [[0.18], [0.24]], (2, firms))
        if t >= 0:
            labour[:, t], capital[:, t] = gaps + np.array([usual_labour, usual_capital]) + trend * t
    employment = np.maximum(np.exp(labour).round(), FEWEST_EMPLOYEES).astype(np.int64)
    output = start[:, None] + own + of_labour[:, None] * np.log(employment) + of_capital[:, None] * capital
    wage = WAGE * np.exp(rng.normal(0, 0.1, (firms, 1)) + rng.normal(0, 0.02, own.shape).cumsum(axis=1))
    surprise = rng.lognormal(-(SURPRISE**2) / 2, SURPRISE, own.shape)
    return Plans(employment, wage, np.exp(capital), np.exp(output), surprise, elasticities)


def exit_probability(tfp: Floats, industry: Integers, next_year: int, world: World) -> Floats:
    """For the firms that are active, by their log TFP against their industry's."""
    gap = tfp - (np.bincount(industry, tfp) / np.maximum(np.bincount(industry), 1))[industry]
    crisis = 1 if next_year == CRISIS else AFTERMATH * (world.lasting_crisis and next_year > CRISIS)
    return np.clip(EXIT + EXIT_ON_TFP * gap + crisis * (CRISIS_EXIT + CRISIS_EXIT_ON_TFP * gap), 0, 1)

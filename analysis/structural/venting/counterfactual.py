"""How much of the growth of exports was firms venting what a slump kept them from selling at home?"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.structural.model import Model, Moment, Progress, Solution
from tradewake.analysis.structural.venting import economy
from tradewake.analysis.structural.venting.contributors import count_inputs
from tradewake.analysis.structural.venting.equilibrium import TOLERANCE, Scenario, Sector, solve_sector
from tradewake.analysis.structural.venting.scenarios import Growth, Slump, SlumpParameters
from tradewake.analysis.structural.venting.study import MART, Observed, note_on_study, read_study
from tradewake.core.sql import Connection

NAME = "slump_counterfactual"
SIMULATED = (
    "These results are from a simulated economy; give --study to use your own firms. It has Spain's growth of exports "
    "and of home sales, and its export share. Its firms and import shares are ours, and the results depend on them."
)
# Spain's, from sections J.3-J.5 and Table J.1.
PAPER = {
    "lambda": 1.46,
    "export_growth": economy.EXPORT_GROWTH,
    "home_growth": economy.HOME_GROWTH,
    "total_growth": economy.TOTAL_GROWTH,
    "gamma_b": 1.09,
    "counterfactual_export_growth": 0.0579,
    "counterfactual_home_growth": -0.091,
    "counterfactual_total_growth": -0.0604,
    "vent_share": 0.5171,
    "vent_share_b_times_0.5": 0.3197,
    "vent_share_b_times_0.75": 0.4277,
    "vent_share_b_times_1.25": 0.5938,
    "vent_share_b_times_1.5": 0.6602,
    "vent_share_b_times_2": 0.7701,
    "vent_share_psi_1": 0.6822,
    "vent_share_psi_infinite": 0.8433,
    "gamma_b_psi_1": 1.10,
    "gamma_b_psi_infinite": 1.11,
    "export_growth_gamma_tau_1.1": -0.1537,
    "export_growth_gamma_tau_1.25": -0.3825,
    "total_growth_gamma_tau_1.1": -0.0956,
    "total_growth_gamma_tau_1.25": -0.1337,
    "total_growth_gamma_tau_1.1_in_slump": -0.1397,
    "total_growth_gamma_tau_1.25_in_slump": -0.1811,
}

Variant = tuple[str, Scenario, Growth]


def _simulated(p: SlumpParameters) -> Observed:
    markets = economy.simulate(p.firms, p.sigma, p.own_slope, p.seed)
    sectors = [economy.observe(str(i), *periods, p.sigma, p.own_slope) for i, periods in enumerate(markets, 1)]
    return Observed(sectors, warnings=[SIMULATED])


def _with_import_share(sector: Sector, share: float | None) -> Sector:
    return sector if share is None else replace(sector, imports=sector.bust.home * share / (1 - share))


def _named(growth: Growth, pattern: str) -> dict[str, float]:
    return {pattern.format(f"{flow}_growth"): value for flow, value in growth._asdict().items()}


def _variant_moments(slump: Slump, variants: Sequence[Variant]) -> Iterator[tuple[str, float]]:
    for name, scenario, growth in variants:
        if scenario.gamma_tau != 1:
            yield from [(f"export_growth_{name}", growth.export), (f"total_growth_{name}", growth.total)]
            continue
        yield f"vent_share_{name}", slump.vent_share(growth)
        if name.startswith("psi"):
            yield f"gamma_b_{name}", scenario.gamma_b


def _exhibits(slump: Slump, baseline: Scenario, variants: Sequence[Variant], whose: str) -> list[Exhibit]:
    firms = slump.firms
    rows = [
        {"scenario": name, "b": s.b, "gamma_b": s.gamma_b, "gamma_tau": s.gamma_tau, **_named(growth, "{}")}
        | {"vent_share": slump.vent_share(growth) if s.gamma_tau == 1 and name != "actual" else None}
        | {"firms": min(firms.values())}  # of the figure that rests on fewest
        for name, s, growth in [
            ("actual", replace(baseline, gamma_b=1.0), slump.actual),
            ("without_slump", baseline, slump.growth(baseline)),
            *variants,
        ]
    ]
    percentages = dict.fromkeys([*_named(slump.actual, "{}"), "vent_share"], ".1%")
    note = f"Growth of the sales of {whose} from boom to bust."
    points = [
        (f"export costs × {scenario.gamma_tau:g}", scenario.gamma_b, flow, value, firms[flow])
        for scenario, growth in slump.curves(baseline)
        for flow, value in growth._asdict().items()
    ]
    curves = pl.DataFrame(points, ["costs", "gamma_b", "sales", "growth", "firms"], orient="row")
    label = "home demand over the bust's"
    chart = Chart("line", "gamma_b", "growth", panel="costs", series="sales", x_label=label, percent=True, guide="zero")
    return [
        Exhibit(NAME, "scenarios", "Counterfactual busts", note, pl.DataFrame(rows).fill_nan(None), None, percentages),
        Exhibit(NAME, "demand", "Sales at other levels of home demand", note, curves, chart),
    ]


def _cautions(slump: Slump, baseline: Scenario) -> Iterator[str]:
    if baseline.gamma_b < 1 and slump.p.gamma_b is None:
        yield "Total sales rose from boom to bust, so the counterfactual takes away a rise of demand, not a slump."
    if slump.actual.export <= 0 or np.isnan(slump.vent_share(slump.actual)):
        yield "Exports did not grow, so `vent_share` is no share of growth. Compare the growth rates themselves."


def solve(p: SlumpParameters, warehouse: Connection | None, progress: Progress) -> Solution:
    progress("Reading the firms" if warehouse else "Simulating an economy")
    observed = read_study(warehouse, p) if warehouse else _simulated(p)
    slump = Slump(p, [_with_import_share(sector, p.import_share) for sector in observed.sectors])
    progress("Solving the counterfactuals")
    baseline = slump.without_slump(p.own_slope)
    asked, outcomes = replace(baseline, gamma_tau=p.gamma_tau), list(slump.variants(baseline))
    variants = [outcome for outcome in outcomes if not isinstance(outcome, str)]
    imports = sum(sector.imports for sector in slump.sectors)
    values = {
        "vent_share": slump.vent_share(slump.growth(baseline)),
        "gamma_b": baseline.gamma_b,
        "lambda": p.lam,
        **_named(slump.actual, "{}"),
        **_named(slump.growth(asked), "counterfactual_{}"),
        **dict(_variant_moments(slump, variants)),
        "import_share": imports / (imports + sum(sector.bust.home for sector in slump.sectors)),
        **observed.left_out,
    }
    paper = {} if p.model_dump(exclude_defaults=True, exclude={"firms", "seed"}) else PAPER
    whose = "the study's firms" if warehouse else "simulated firms"
    return Solution(
        moments=[Moment(name, value, paper.get(name)) for name, value in values.items()],
        solver={
            "data": "study" if warehouse else "simulated",
            "firms": slump.firms["total"],
            "exporters": slump.firms["export"],
            "method": "Brent's, for each sector's price index and for gamma_b",
            "tolerance": TOLERANCE,
            "largest_residual": max(abs(solve_sector(sector, asked).residual) for sector in slump.sectors),
        },
        exhibits=_exhibits(slump, baseline, variants, whose),
        warnings=[*observed.warnings, *_cautions(slump, baseline), *(x for x in outcomes if isinstance(x, str))],
    )


MODEL = Model(
    NAME,
    "Exports without the slump (Almunia, Antràs, Lopez-Rodriguez and Morales, section J). `paper` is for Spain.",
    SlumpParameters,
    solve,
    reads=MART,
    contributors=count_inputs,
    note_on_study=note_on_study,
)

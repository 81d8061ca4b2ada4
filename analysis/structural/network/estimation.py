"""The simulated method of moments, with identity weights and the same draws at every trial (appendix D.1)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from pydantic import ValidationError
from scipy.optimize import OptimizeResult, least_squares

from tradewake.analysis.structural.model import Progress, SolverError
from tradewake.analysis.structural.network.dynamics import steady_state
from tradewake.analysis.structural.network.economy import MARGINS, draw_economy
from tradewake.analysis.structural.network.equilibrium import Equilibrium
from tradewake.analysis.structural.network.moments import PROPAGATION, cross_section, regressions
from tradewake.analysis.structural.network.parameters import Array, NetworkParameters
from tradewake.core.errors import TradewakeError, did_you_mean

# What can be estimated, with its related moments: tables 5 and 6.
RELATED: dict[str, Sequence[str]] = {
    "alpha_l": ["labour_share"],
    "alpha_i": ["imports_to_home_inputs"],
    **{f"nu_{margin}": [f"{margin}_survival"] for margin in MARGINS},
    **{f"s_{margin}": [f"{margin}_value_survival"] for margin in MARGINS},
    **{f"delta_{margin}": [f"{margin}_log_density"] for margin in MARGINS},
    "var_quality": ["var_final_sales"],
    "var_export": ["var_exports"],
    "var_labour": ["var_employment"],
    "cov_quality_export": ["cov_final_sales_exports"],
    "cov_quality_labour": ["cov_final_sales_employment"],
    "cov_export_labour": ["cov_exports_employment"],
    **dict.fromkeys(("sigma_l", "sigma_x", "sigma_hh", "sigma_h"), PROPAGATION),
    "sigma_hf": ["import_price_slope"],
    "sigma_fh": ["export_price_slope"],
    "sigma_f": ["market_price_slope"],
}
# By a name's first word: the range searched, and whether in logs.
RANGES = {
    "alpha": (1e-3, 1e3, True),
    "nu": (0, 0.9, False),
    "s": (0.1, 10, True),
    "delta": (1e-6, 1e4, True),
    "var": (1e-3, 10, True),
    "cov": (-10, 10, False),
    "sigma": (1.01, 20, True),
}
NUDGE = 1e-5  # for derivatives


@dataclass(frozen=True)
class Fit:
    parameters: NetworkParameters
    distance: float  # the sum of squared gaps
    evaluations: int
    warnings: list[str]


def moments_to_match(names: Sequence[str], match: Sequence[str]) -> list[str]:
    for name in names:
        if name not in RELATED:
            raise TradewakeError(
                f"`{name}` cannot be estimated.{did_you_mean(name, RELATED)} These can: {', '.join(RELATED)}."
            )
    moments = list(dict.fromkeys(match or [moment for name in names for moment in RELATED[name]]))
    if len(set(names)) < len(names) or len(moments) < len(names):
        raise TradewakeError("Name each parameter once in `estimate`, and at least as many moments in `match`.")
    return moments


class _Gaps:
    """Model less target, as a function of the searched parameters, or their logs."""

    def __init__(self, start: NetworkParameters, names: Sequence[str], targets: Mapping[str, float]) -> None:
        self.start, self.names, self.targets = start, names, targets
        low, high, self.in_logs = map(np.array, zip(*(RANGES[name.split("_")[0]] for name in names), strict=True))
        high = np.where(np.array(names) == "alpha_l", 0.999, high)
        self.bounds = self.to_search(low), self.to_search(high)
        self.evaluations = 0
        self.last: tuple[Array, Equilibrium] | None = None

    def to_search(self, values: Array) -> Array:
        return np.where(self.in_logs, np.log(np.maximum(values, 1e-300)), values)

    def parameters(self, x: Array) -> NetworkParameters:
        return self.start.but(**dict(zip(self.names, np.where(self.in_logs, np.exp(x), x).tolist(), strict=True)))

    def solved(self, x: Array, near: Equilibrium | None = None) -> Equilibrium:
        """Trials start afresh, so that the steady state does not depend on the route of the search."""
        if self.last and np.array_equal(x, self.last[0]):
            return self.last[1]
        self.evaluations += 1
        self.last = x, steady_state(draw_economy(self.parameters(x).but(tolerance=1e-10)), near.state if near else None)
        return self.last[1]

    def of(self, state: Equilibrium) -> Array:
        found = cross_section(state)
        if not self.targets.keys() <= found.keys():
            found |= regressions(state)
        return np.array([found[name] - target for name, target in self.targets.items()])

    def __call__(self, x: Array, near: Equilibrium | None = None) -> Array:
        """Where there is no equilibrium the search steps back."""
        try:
            return self.of(self.solved(x, near))
        except (SolverError, ValidationError):
            return np.full(len(self.targets), np.nan)

    def slopes(self, x: Array) -> Array:
        state = self.solved(x)
        here, columns = self.of(state), []
        for name, move in zip(self.names, NUDGE * np.eye(len(x)), strict=True):
            column = (self(x + move, state) - here) / NUDGE
            columns.append(column if np.isfinite(column).all() else (here - self(x - move, state)) / NUDGE)
            if not np.isfinite(columns[-1]).all():
                raise SolverError(f"The search for `{name}` came to a point with no equilibrium on either side.")
        return np.column_stack(columns)


def estimate(
    start: NetworkParameters, names: Sequence[str], targets: Mapping[str, float], progress: Progress = lambda step: None
) -> Fit:
    """A trust-region search from `start`, which finds a local minimum."""
    gaps = _Gaps(start, names, targets)
    first = np.clip(gaps.to_search(np.array([getattr(start, name) for name in names])), *gaps.bounds)
    at_first = gaps.of(gaps.solved(first))
    if undefined := [name for name, gap in zip(targets, at_first, strict=True) if not np.isfinite(gap)]:
        raise SolverError(
            f"The model has no `{undefined[0]}` at the starting values, as when a margin has no links. Lower its delta."
        )

    def search(origin: Array, scale: Array) -> OptimizeResult:
        def slopes(move: Array) -> Array:
            progress(f"Matching moments: {gaps.evaluations} steady states so far")
            return gaps.slopes(origin + move) / scale[:, None]

        # Searching over the move from the origin makes the first step at most one log point.
        bounds, none = [bound - origin for bound in gaps.bounds], np.zeros(len(names))
        return least_squares(
            lambda move: gaps(origin + move) / scale, none, slopes, bounds, ftol=1e-6, xtol=1e-7, max_nfev=60
        )

    # Under identity weights the variances swamp the shares, and a search crawls. So it starts from the end of
    # another, in which all moments are equally sensitive to the parameters.
    near = first + search(first, np.maximum(np.linalg.norm(gaps.slopes(first), axis=1), 0.01)).x
    found = search(near, np.ones(len(targets)))
    best = near + found.x
    if not found.success:
        raise SolverError(
            f"The search for {', '.join(names)} did not converge in {gaps.evaluations} steady states. Estimate fewer "
            "parameters, or set starting values nearer the data."
        )
    warnings = _doubts(names, list(targets), found, np.minimum(best - gaps.bounds[0], gaps.bounds[1] - best))
    return Fit(gaps.parameters(best), 2 * float(found.cost), gaps.evaluations, warnings)


def _doubts(names: Sequence[str], moments: Sequence[str], found: OptimizeResult, to_edge: Array) -> list[str]:
    _, strengths, directions = np.linalg.svd(found.jac)
    weakest = names[int(np.abs(directions[-1]).argmax())]
    if strengths[-1] < 1e-4:
        raise SolverError(
            f"The moments do not pin down `{weakest}`: where the search ended, they hardly move with it. Leave it "
            "out of `estimate`, or add a moment to `match`."
        )
    doubts = [
        f"The estimate of `{names[i]}` is at the edge of the range searched."
        for i in np.flatnonzero(to_edge < 1e-4).tolist()
    ]
    # With a moment for each parameter the fit should be exact. A miss is a local minimum, or a target out of reach.
    allowed = 1e-5 if len(moments) == len(names) else 0.01
    if missed := [name for name, gap in zip(moments, found.fun, strict=True) if abs(gap) > allowed]:
        doubts.append(
            f"The best fit that was found misses these targets, by up to {np.abs(found.fun).max():.2g}: "
            f"{', '.join(missed)}. Other starting values, or more types, may do better."
        )
    if strengths[-1] < 0.01:
        doubts.append(f"`{weakest}` is weakly identified: very different values give moments within 0.01 of these.")
    return doubts

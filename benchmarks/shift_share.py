"""`shift_share_iv` on simulated shocks: how often its intervals hold the truth, and its cost at national size."""

import argparse
import resource
import time
from dataclasses import dataclass
from itertools import product

import numpy as np
import polars as pl
from scipy import sparse

from tradewake.analysis.estimators.shift_share import shift_share_iv
from tradewake.analysis.network.exposure import FLOWS, REACHES, SHOCKS, Exposure, Weights
from tradewake.analysis.network.exposure_robust import regress
from tradewake.analysis.results.analysis import Estimation
from tradewake.analysis.results.confidence_sets import pieces_of

TRUTH = 0.5
GRAVITY = [(0.3, -0.15), (0.5, -0.45), (0.8, -1.2)]  # elasticities to population and distance; the first is the default


@dataclass(frozen=True)
class Design:
    rows: int
    sectors: int
    per_cluster: int = 1  # sectors whose shocks have a common part
    strength: float = 1.0  # of the first stage
    skew: float = 0.3  # of the sectors' sizes
    held: int = 3  # sectors in a row


DESIGNS = {
    "independent shocks": Design(2000, 200),
    "shocks common to 4 sectors": Design(2000, 400, per_cluster=4),
    "a few large sectors": Design(2000, 200, skew=1.8),
    "weak instrument": Design(2000, 200, strength=0.05),
    "as many sectors as rows": Design(300, 300),
    "more sectors than rows": Design(300, 600, held=8),
    "more sectors than rows, common to 4": Design(300, 600, per_cluster=4, held=8),
}


def draw_shares(rng: np.random.Generator, design: Design) -> sparse.csr_array:
    appeal = rng.lognormal(0, design.skew, design.sectors)
    sector = rng.choice(design.sectors, design.rows * design.held, p=appeal / appeal.sum())
    share = rng.dirichlet(np.ones(design.held), design.rows).ravel()
    row = np.repeat(np.arange(design.rows), design.held)
    return sparse.csr_array((share, (row, sector)), (design.rows, design.sectors))


def draw(rng: np.random.Generator, design: Design) -> dict:
    """The arguments of `shift_share_iv`. Unobserved sector shocks reach the rows through the same shares."""
    shares, cluster = draw_shares(rng, design), np.arange(design.sectors) // design.per_cluster
    shocks, unobserved = rng.normal(1, 1, (2, design.sectors)) + rng.normal(0, 1, (2, cluster[-1] + 1))[:, cluster]
    control, noise, own = rng.standard_normal((3, design.rows))
    z, residual = shares @ shocks, shares @ unobserved + 0.5 * noise
    x = design.strength * z + 0.5 * residual + 0.3 * (control + own)
    columns = {"y": TRUTH * x + control + residual, "x": x, "z": z, "control": control}
    data = pl.DataFrame(columns | {"region": np.arange(design.rows) % 50})
    names = {"y": "y", "x": "x", "instrument": "z", "controls": ["control"], "cluster": "region"}
    return names | {"data": data, "shares": shares, "shocks": shocks, "sector_clusters": cluster}


def coverage(design: Design, draws: int) -> dict[str, float]:
    held = []
    for seed in range(draws):
        given = draw(np.random.default_rng(seed), design)
        known, recovered = shift_share_iv(**given), shift_share_iv(**given | {"shocks": None})
        miss = abs(known.params["x"] - TRUTH)
        held.append(
            {
                "clustered": miss <= 1.96 * known.conventional_errors["clustered"],
                "AKM": miss <= 1.96 * recovered.std_errors["x"],
                "AKM0": recovered.null_imposed_test(TRUTH).pvalue >= 0.05,
                "with shocks": miss <= 1.96 * known.std_errors["x"],
                "with shocks, null imposed": known.null_imposed_test(TRUTH).pvalue >= 0.05,
            }
        )
    return {name: float(np.mean([one[name] for one in held])) for name in held[0]}


def gravity_coverage(elasticities: tuple[float, float], draws: int, *, is_regional: bool) -> dict[str, float]:
    """As in `venting_out`: 1,500 firms, and 400 regions in 50 provinces of a country that is 800 km square.

    Shocks are independent between provinces. If `is_regional`, unobserved ones reach firms through the same weights.
    """
    rng, province = np.random.default_rng(0), np.arange(400) // 8
    place = 110 * np.column_stack(np.divmod(province, 7)) + rng.uniform(-50, 50, (400, 2))
    population, distance = rng.lognormal(10, 1, 400), np.linalg.norm(place[:, None] - place, axis=2)
    pull = population ** elasticities[0] * np.maximum(distance, 1) ** elasticities[1] * (1 - np.eye(400))
    home = rng.choice(400, 1500, p=population**0.7 / np.sum(population**0.7))
    shares, held = (pull / pull.sum(axis=1, keepdims=True))[home], []
    for _ in range(draws):
        shocks, unobserved = 0.8 * rng.normal(size=(2, 50))[:, province] + 0.6 * rng.normal(size=(2, 400))
        z = shares @ shocks
        own, noise = rng.normal(0, z.std(), (2, 1500))
        x = z + 0.3 * own
        y = TRUTH * x + noise + (shares @ unobserved if is_regional else 0)
        data = pl.DataFrame({"y": y, "x": x, "z": z, "province": province[home]})
        found = shift_share_iv(
            data, "y", "x", "z", shares=shares, shocks=shocks, sector_clusters=province, cluster="province"
        )
        reported = Estimation("", "", "", "", found, is_null_imposed=True).estimates.row(0, named=True)
        miss = abs(found.params["x"] - TRUTH)
        held.append(
            {
                "clustered": miss <= 2.01 * found.conventional_errors["clustered"],  # t, with 49 degrees of freedom
                "from the standard error": miss <= 1.96 * found.std_errors["x"],
                "reported": any(low <= TRUTH <= high for low, high in pieces_of(reported)),
                "unbounded": np.isinf(reported["conf_low"]),
                "warned": bool(found.warnings),
                "by raw shares": found.effective_clusters,
                "identifying shocks": found.identifying_shocks,
            }
        )
    return {name: float(np.mean([one[name] for one in held])) for name in held[0]}


def national_size() -> None:
    given = draw(np.random.default_rng(0), Design(300_000, 80_000, per_cluster=16, skew=1.5, held=10))
    print(f"300,000 rows by 80,000 sectors, with {given['shares'].nnz:,} shares")
    for name, shocks in (("with shocks", given["shocks"]), ("without", None)):
        start = time.process_time()
        results = shift_share_iv(**given | {"shocks": shocks})
        print(f"\n{name}: {cost(start)}\n{results.summary}")


def national_network(firms: int = 300_000, markets: int = 80_000, years: int = 11) -> None:
    """The errors of `propagation`, once its weights are read: 3 markets and 30 partners a firm, each way."""
    rng, market = np.random.default_rng(0), np.arange(markets)
    trade = [draw_shares(rng, Design(firms, markets // 2, skew=1.5)) for _ in FLOWS]
    empty = sparse.csr_array(trade[0].shape)
    weights = Weights(
        {"import": sparse.hstack([trade[0], empty], "csr"), "export": sparse.hstack([empty, trade[1]], "csr")},
        {reach: draw_shares(rng, Design(firms, firms, skew=1.5, held=30)) for reach in REACHES[1:]},
    )
    shocks = rng.normal(0, 0.1, (years, markets))
    terms = {name: weights.to_firms(term, shocks.T).ravel() for term, name in enumerate(SHOCKS)}
    firm, year = np.divmod(np.arange(firms * years), years)
    y = TRUTH * sum(terms.values()) + rng.normal(0, 0.1, firm.size)
    names = {"flow": np.repeat(FLOWS, markets // 2), "country": market % 40, "product": market // 40 % 1000}
    exposure = Exposure(pl.Series(range(firms)), pl.DataFrame(names), dict(enumerate(shocks)), lambda _: weights)
    start = time.process_time()
    found = regress(pl.DataFrame({"firm_id": firm, "year": year, "y": y} | terms), "y", SHOCKS, exposure)
    print(f"\npropagation, {firms:,} firms in {years} years: {cost(start)}\n{found.same.summary}")


def cost(start: float) -> str:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    return f"{time.process_time() - start:.1f} s of CPU, peak {peak:.2f} GB"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["coverage", "gravity", "size"])
    parser.add_argument("--draws", type=int, default=500)
    options = parser.parse_args()
    if options.what == "size":
        national_size()
        national_network()
    elif options.what == "gravity":
        for pair, is_regional in product(GRAVITY, (True, False)):
            found = gravity_coverage(pair, options.draws, is_regional=is_regional)
            print(pair, "regional" if is_regional else "independent", {name: round(x, 3) for name, x in found.items()})
    else:
        for title, design in DESIGNS.items():
            print(title, {name: f"{share:.1%}" for name, share in coverage(design, options.draws).items()}, flush=True)

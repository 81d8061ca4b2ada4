"""The proxies' variants, their instruments and upstreamness, against matrices from the simulator's world."""

import numpy as np
import pytest

from tests.support import query
from tradewake.simulator.draws import YEARS
from tradewake.simulator.industry_files import COUNTRIES, NACE, draw_flows

SIX = "down_im, up_im, down_ex, up_ex, im, ex"
N = len(NACE)
OFF = 1 - np.eye(N)
WORLD = draw_flows(seed=1).reshape(len(YEARS), len(COUNTRIES), N, len(COUNTRIES), N)


def flows(sellers, buyers, year=2009):
    pairs = [(a, b) for a in sellers.split() for b in buyers.split()]
    return sum(WORLD[YEARS.index(year), COUNTRIES.index(a), :, COUNTRIES.index(b)] for a, b in pairs)


def kinds(country, year=2009):
    """Domestic, imported and exported."""
    others = " ".join(c for c in COUNTRIES if c != country)
    return flows(country, country, year), flows(others, country, year), flows(country, others, year)


def weights(year=2009, keep=OFF):
    domestic = flows("POL", "POL", year)
    return keep * domestic / domestic.sum(1, keepdims=True), keep * domestic / domestic.sum(0, keepdims=True)


def intensities(domestic, imported, exported, some_imported=None, some_exported=None):
    bought, sold = domestic + imported, domestic + exported
    m, x = (whole if part is None else part for whole, part in ((imported, some_imported), (exported, some_exported)))
    return m / bought, x / sold, m.sum(0) / bought.sum(0), x.sum(1) / sold.sum(1)


def weigh(direct, indirect, phi, psi, im, ex):
    return np.c_[(direct[0] * phi).sum(1), im @ indirect[1], indirect[0] @ ex, (direct[1] * psi).sum(0), im, ex]


def ours(study, mart, name):
    where = f"{mart} = '{name}' and country = 'POL' and year = 2009"
    return np.array(query(study, f"select {SIX} from proxy_{mart}s where {where} order by industry"))


def test_variants(simulated):
    own, first = weights(), weights(2002)
    phi, psi, im, ex = usual = intensities(*kinds("POL"))
    rich = intensities(*kinds("POL"), flows("DEU FRA JPN USA", "POL"), flows("POL", "DEU FRA JPN USA"))
    expected = {
        "fixed_weights": weigh(first, first, *usual),
        "fixed_direct_weights": weigh(first, own, *usual),
        "diagonal": weigh(weights(keep=1), weights(keep=1), *usual),
        "broad": weigh(own, own, im[None, :], ex[:, None], im, ex),
        "developed": weigh(own, own, *rich),
        "developing": weigh(own, own, phi, psi, im, ex) - weigh(own, own, *rich),
    }
    for name, proxies in expected.items():
        assert ours(simulated, "variant", name) == pytest.approx(proxies), name


@pytest.mark.parametrize(("suffix", "similar"), [("", "JPN USA"), ("_no_usa", "JPN")])
def test_instruments(simulated, suffix, similar):
    own, pooled = weights(), np.sum([kinds(country) for country in similar.split()], axis=0)
    assert ours(simulated, "instrument", f"iv1{suffix}") == pytest.approx(weigh(own, own, *intensities(*pooled)))
    sent, received = flows("CHN", f"{similar} ROW"), flows(f"{similar} ROW", "CHN")
    assert ours(simulated, "instrument", f"iv2{suffix}") == pytest.approx(
        weigh(own, own, sent, received, sent.sum(0), received.sum(1))
    )
    assert query(simulated, "from proxy_instruments where country in ('JPN', 'USA')") == []


def test_pooled_upstreamness_counts_flows_among_the_countries(simulated):
    europe, by_year = "CZE DEU ESP FRA HUN POL", []
    for year in YEARS:
        output = query(
            simulated,
            f"select sum(value) from raw.wiod where year = {year} and to_industry = 'GO' "
            f"and from_country in {tuple(europe.split())} group by from_industry order by from_industry",
        )
        by_year.append(np.linalg.solve(np.eye(N) - flows(europe, europe, year) / np.array(output), np.ones(N)))
    pooled = dict(query(simulated, "select sector, pooled_upstreamness from sector_groups"))
    assert [pooled[sector] for sector in NACE] == pytest.approx(np.mean(by_year, axis=0))

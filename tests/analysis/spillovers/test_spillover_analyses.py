import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest

from tests.support import REAL, ROOT, built, make_study, needs_real_files, query
from tradewake.analysis.estimators import EstimationError, production_function
from tradewake.analysis.run import estimate
from tradewake.analysis.spillovers import proxy_facts, spillovers
from tradewake.analysis.spillovers.specifications import SPECIFICATIONS, chosen
from tradewake.settings import Settings
from tradewake.settings.spillovers import Spillovers
from tradewake.simulator import european_files, industry_files
from tradewake.simulator.productivity import SPILLOVERS
from tradewake.simulator.size import Size
from tradewake.simulator.world import KIND
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def europe(tmp_path_factory):
    """The European part of a simulated study of 20,000 firms, as planted and with no spillover."""
    study = make_study(tmp_path_factory.mktemp("europe"), {})
    economy = SimpleNamespace(size=Size(20_000), world=KIND)
    for source, write in (
        ("wiod", industry_files.write_world_tables),
        ("ownership", european_files.write_ownership),
        ("deflators", european_files.write_deflators),
        ("amadeus", european_files.write_amadeus),
    ):
        (study.extracts / source).mkdir()
        write(study.extracts / source, economy, 0)
    fits = []
    for effects in (european_files.PLANTED, replace(european_files.PLANTED, spillovers=[0] * 6)):
        european_files.write_amadeus(study.extracts / "amadeus", economy, 0, effects)
        build(study)
        fits.append(estimate(study, ["spillovers"])[0]["spillovers"].estimations[0].results)
    return fits


def test_the_planted_spillover_is_recovered_and_told_from_zero(europe):
    for term, value in (SPILLOVERS | {"persistence": 0.71}).items():
        assert europe[0].params[term] == pytest.approx(value, abs=3 * europe[0].std_errors[term]), term
    assert europe[0].pvalues["up_ex"] < 0.001


def test_none_is_found_where_none_is_planted(europe):
    assert (europe[1].pvalues[list(SPILLOVERS)] > 0.05 / 6).all()


def test_every_specification_has_its_own_sample_or_terms(simulated):
    """Estimating all is slow, so one of each kind is."""
    with open_warehouse(simulated) as warehouse:
        seen = {}
        for name, spec in SPECIFICATIONS.items():
            rows, proxies, instruments = spillovers.read_sample(warehouse, spec)
            assert rows.height and rows.select(proxies + instruments).null_count().sum_horizontal().item() == 0, name
            digest = rows.select("firm_id", "D", *proxies, *instruments).hash_rows().sum()
            seen.setdefault((digest, str(spec.options), spec.sample), []).append(name)
        for name, term in {"by_domestic": "D:up_ex", "external": "up_ex", "ces": "up_ex"}.items():
            results, _ = spillovers.fit(warehouse, SPECIFICATIONS[name], Spillovers(draws=5))
            assert np.isfinite(results.std_errors[term]), name
    # Among the simulated sectors, the low-tech ones are all labour-intensive and downstream only in food.
    alike = [name for names in seen.values() for name in names[1:]]
    assert all("labour_intensive" in name or "capital_intensive" in name for name in alike), alike


def test_an_unknown_specification_is_named():
    with pytest.raises(EstimationError, match="Did you mean `external`"):
        chosen(["baseline", "extrenal"])


def test_correlations_net_of_effects_equal_those_of_residuals_on_dummies(simulated):
    with open_warehouse(simulated) as warehouse:
        cells, _ = proxy_facts.read_cells(warehouse, Settings())
    dummies = cells.select("country", "industry").to_dummies().to_numpy()
    design = np.c_[dummies, dummies * cells.select("year").to_numpy(), cells["year"].to_dummies().to_numpy()]
    both = cells["down_im", "up_ex"].to_numpy()
    net = both - design @ np.linalg.lstsq(design, both)[0]
    ours = proxy_facts.correlations(cells).filter(proxy="down_im")["up_ex"]
    assert ours.to_list() == pytest.approx([np.corrcoef(both.T)[0, 1], np.corrcoef(net.T)[0, 1]])


@needs_real_files
def test_the_manuals_example_runs_on_the_chilean_census(tmp_path):
    census = REAL / "plants_chile/DATA_KL_EXIM5_2023.xls"
    settings = re.search(r"```toml\n(.*?)```", (ROOT / "docs/productivity.md").read_text(), re.DOTALL)[1]
    study = built(tmp_path, {"firms/DATA_KL_EXIM5_2023.xls": census}, settings.replace("methods", "draws = 2\nmethods"))
    assert query(study, "select count(distinct firm_id), min(year), max(year) from firm_panel") == [(7194, 1990, 1996)]
    estimate(study, ["productivity"])

    food = pl.read_csv(census, separator="\t", infer_schema_length=None).filter(pl.col("ciiu") // 10 == 311)
    food = food.with_columns(pl.col("rY", "rM", "rk", "L").log(), share=(pl.col("rM") / pl.col("rY")).log())
    direct = production_function(food, "gnr", "rY", ["L"], ["rk"], "rM", "padron", share="share", draws=0)
    ours = pl.read_csv(study.estimates).filter(specification="gnr 311")
    assert ours["estimate"].to_list() == pytest.approx(list(direct.params), abs=1e-6)
    levels = pl.read_parquet(study.results / "data/productivity_firms.parquet").filter(method="gnr", industry="311")
    assert levels["productivity"].mean() == pytest.approx(np.nanmean(direct.productivity), abs=1e-4)

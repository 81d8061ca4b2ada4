"""Three designs on a study with planted effects, from its settings to its release."""

import re
import shutil
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from tests.support import ROOT, built, flat
from tradewake.analysis.output.release.folder import write_release
from tradewake.analysis.output.report.page import write_report
from tradewake.analysis.results.store import read_results
from tradewake.analysis.results.trust import examine
from tradewake.analysis.run import analyses_of, estimate
from tradewake.cli import app
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.settings import Settings
from tradewake.warehouse.connection import open_warehouse

PAGE = (ROOT / "docs/specifications.md").read_text(encoding="utf-8")
(FIRST,) = re.findall(r"(?ms)^```toml\n(.*?)^```$", PAGE)
DESIGNS = Path(__file__).with_name("designs.toml").read_text(encoding="utf-8")
FIRMS, YEARS = 600, np.arange(2000, 2008)
COUNTRIES = pl.Series(re.findall("...", "ARGAUSAUTBELBOLBRACANCHECHNCOLCRICZEDEUDNKECUESPFINFRAGBRGRCHUNIDNINDIRLISR"))
PLANTED = {
    ("tariffs", "levels"): [-0.3, -0.8, -1.5],
    ("tariffs", "five years"): [-0.3, -0.8, -1.5],
    ("pricing", "unit values"): [0.1, 0.25],
    ("gravity", "ppml"): [-0.9, 0.7, 0.4],
}
SETTINGS = """
home = "CHL"
[productivity]
methods = "ols"
[[specification]]
name = "clubs"
analysis = "secrets"
analysis_title = "Clubs <b>without</b> FIRM_0001"
title = "Members"
marts = ["firm_panel", "clubs"]
y = "log(sales)"
x = ["category(club, large)", "log(capital)"]
labels = { "log(capital)" = "Capital of all but FIRM_0002 & co" }
[[specification]]
name = "small reference"
analysis = "secrets"
like = "clubs"
x = ["category(club, pair)", "log(capital)"]
[[specification]]
name = "warned"
analysis = "secrets"
like = "clubs"
x = "log(capital)"
controls = ["category(club, pair)", "category(copy, pair)"]
[[specification]]
name = "refused"
analysis = "secrets"
like = "clubs"
controls = "category(copy, large)"
[[specification]]
name = "one seller"
analysis = "secrets"
marts = "lone_sales"
method = "ppml"
y = "value"
x = ["is_far", "size"]
[[specification]]
name = "nobody"
analysis = "secrets"
marts = "real_rates"
y = "rer"
x = "lag(rer)"
"""


def economy():
    """Arrays are firms by years by countries. Inputs are exogenous, so least squares finds the production function."""
    rng, year, country = np.random.default_rng(0), YEARS[:, None], COUNTRIES.to_numpy().astype(str)
    number = np.arange(FIRMS)[:, None, None]
    firm_id, industry = np.array([f"FIRM_{i:04}" for i in range(FIRMS)])[number], number % 6 + 10
    output_tariff, input_tariff = rng.uniform(0, 0.4, (2, 6, len(YEARS), 1))
    labour, capital, noise = rng.normal(size=(3, FIRMS, len(YEARS), 1))
    share, own = rng.uniform(0, 0.6, labour.shape), (number % 6)[:, 0, 0]
    tfp = rng.normal(0, 0.3, number.shape) - 0.3 * output_tariff[own] - (0.8 + 1.5 * share) * input_tariff[own]
    added = np.exp(10 + 0.6 * labour + 0.4 * capital + tfp + 0.03 * noise)
    accounts = flat(
        firm_id=firm_id, year=year, industry=industry, region=number % 5, value_added=added, sales=2 * added,
        materials=added, imports=share * added, employment=np.exp(3 + labour), capital=np.exp(9 + capital),
    ).filter(rng.random(added.size) < 0.95)  # fmt: skip

    km, (gdp, rer) = rng.lognormal(7, 0.7, len(country)), rng.lognormal(0, 0.5, (2, len(YEARS), len(country)))
    has_agreement, shape = rng.random(gdp.shape) < 0.3, (FIRMS, len(YEARS), len(country))
    mean = np.exp(tfp + 0.4 * has_agreement) * (km / 1000) ** -0.9 * gdp**0.7
    value = 1000.0 * rng.poisson(0.3 * mean)  # mostly 0, so that the positive flows alone have a flatter slope
    measured = np.roll(tfp + 0.03 * noise, 1, axis=1) - tfp.mean()
    price = np.exp((0.1 + 0.25 * measured) * np.log(rer) + rng.normal(size=(FIRMS, 1, 1)) + rng.normal(0, 0.1, shape))
    trade = flat(firm_id=firm_id, year=year, country=country, product="010121", value=value, quantity=value / price)
    trade = trade.filter(pl.col("value") > 0)
    customs = pl.concat(
        [
            trade.with_columns(flow=pl.lit("export")),
            trade.reverse().with_columns(flow=pl.lit("import"), country=trade["country"]),
        ]
    )

    club = np.select([number == 7, number < 2, number % 2 == 0], ["Sole Owner", "pair", "large"], "other")
    is_far = np.array([0, 0, 1])
    lone = np.where(is_far, number == 3, 1) * rng.uniform(1, 2, (FIRMS, 1, 3))
    tables = {
        "industry_tariffs": flat(
            industry=industry[:6], year=year, output_tariff=output_tariff, input_tariff=input_tariff
        ),
        "real_rates": flat(country=country, year=year, rer=rer),
        "destinations": flat(
            country=country, year=year, km=km, gdp=gdp, agreement=np.where(has_agreement, "free", "mfn")
        ),
        "clubs": flat(firm_id=firm_id, club=club, copy=club),
        "lone_sales": flat(firm_id=firm_id, is_far=is_far, value=lone, size=rng.normal(size=lone.shape)),
    }
    links = flat(seller_id=firm_id[:-1], buyer_id=firm_id[1:], year=year, value=1000)
    files = {"firm_to_firm/links": links, "firms/accounts": accounts, "customs/trade": customs} | {
        f"tables/{name}": tables[name] for name in tables
    }
    return {f"{name}.csv": rows.write_csv() for name, rows in files.items()}


@pytest.fixture(scope="module")
def unestimated(tmp_path_factory):
    return built(tmp_path_factory.mktemp("designs") / "study", economy(), SETTINGS + DESIGNS)


def copied(study, folder):
    return Study(shutil.copytree(study.root, folder / "study"))


@pytest.fixture(scope="module")
def study(unestimated, tmp_path_factory):
    study = copied(unestimated, tmp_path_factory.mktemp("estimated"))
    estimate(study, ["tariffs", "productivity", "gravity", "secrets"])
    estimate(study, ["pricing"])  # reads the productivity that is stored
    write_release(study)
    return study


@pytest.mark.slow
@pytest.mark.parametrize(("analysis", "name"), PLANTED)
def test_a_design_recovers_its_planted_effects_in_a_released_table(study, analysis, name):
    rows = pl.read_csv(study.release / "estimates.csv").filter(analysis=analysis, specification=name)
    planted = np.array(PLANTED[analysis, name])
    found, errors = rows["estimate", "std_error"][: len(planted)].to_numpy().T
    if analysis == "pricing":  # the first is the effect at a log productivity of 0, whose level is arbitrary
        found[0] += found[1] * pl.read_parquet(study.results / "data/productivity_firms.parquet")["productivity"].mean()
    assert found == pytest.approx(planted, rel=0.08) and (abs(found - planted) < 4 * errors).all()
    (check,) = pl.read_csv(study.release / "checks.csv").filter(analysis=analysis, output=name).to_dicts()
    assert check["status"] == "released" and 500 < check["firms"] <= FIRMS and ".tex" in check["files"]


@pytest.mark.slow
def test_gravity_without_its_zeros_is_biased(study):
    rows = read_results(study).estimates.filter(specification="positive flows", term="log(km)")
    assert -0.3 < rows["estimate"].item() < 0


@pytest.mark.slow
def test_titles_and_labels_reach_the_report_and_the_papers_tables(study):
    page = write_report(study).read_text(encoding="utf-8")
    for text in (
        "Tariffs and productivity</h3>",
        "Clubs &lt;b&gt;",
        "Real exchange rate × Productivity",
        "> Gravity</h2>",
    ):
        assert text in page
    table = pl.read_csv(study.release / "tables/tariffs_regression_tariffs_and_productivity.csv")
    assert table.columns[2:] == ["(1) levels", "(2) five years"]
    assert {"Output tariff", "Input tariff × Import share", "diff(output_tariff, 5)"} <= set(table["term"])
    assert "estimated by \\texttt{ols}" in (study.release / "tables/pricing_regression_regressions.tex").read_text()


@pytest.mark.slow
def test_a_release_holds_no_level_label_or_coefficient_of_a_few_firms(study):
    assert "club=Sole Owner" in read_results(study).estimates["term"]
    texts = [
        path.read_text(encoding="utf-8")
        for path in study.release.rglob("*")
        if path.suffix in (".csv", ".tex", ".html")
    ]
    assert not re.search("Sole Owner|FIRM_0|FIRM._0", "".join(texts))
    assert "other terms: levels of <code>category(copy, pair)</code>." in "".join(texts)
    rows = pl.read_csv(study.release / "estimates.csv").filter(analysis="secrets").drop_nulls("estimate")
    assert rows.select("specification", "term").rows() == [
        ("clubs", "club=other"),
        ("clubs", "log(capital)"),
        ("small reference", "log(capital)"),
        ("warned", "log(capital)"),
        ("one seller", "size"),
    ]


@pytest.mark.slow
def test_an_analysis_runs_alone_and_prints_each_specification(study, tmp_path, capsys):
    study = copied(study, tmp_path)
    before = read_results(study).estimates
    app(["estimate", str(study.root), "gravity"], standalone_mode=False)
    printed = capsys.readouterr().out
    assert printed.count("agreement=free") == 2 and "zeros were added" in printed and "tariff" not in printed
    assert read_results(study).estimates.sort(pl.all()).equals(before.sort(pl.all()))


@pytest.mark.slow
def test_productivity_that_is_absent_or_stale_is_not_used(unestimated, study, tmp_path):
    with pytest.raises(TradewakeError, match="needs `productivity`, which has not run"):
        estimate(copied(unestimated, tmp_path / "new"), ["pricing"])
    other = copied(study, tmp_path / "method")
    other.settings.write_text(other.settings.read_text().replace("lag(log_tfp)", "lag(log_tfp_acf)"))
    with pytest.raises(TradewakeError, match="estimated only ols"):
        estimate(other, ["pricing"])

    changed = copied(study, tmp_path / "settings")
    changed.settings.write_text(changed.settings.read_text().replace('methods = "ols"', 'methods = "ols"\nseed = 1'))
    with pytest.raises(TradewakeError, match="needs `productivity`, whose results are stale"):
        estimate(changed, ["pricing"])
    estimate(changed, ["productivity"])
    with open_warehouse(changed) as warehouse:
        assert set(examine(changed, warehouse).stale(read_results(changed))) == {"tariffs", "pricing"}
    (changed.results / "data/productivity_firms.parquet").write_bytes(b"cut")
    with pytest.raises(TradewakeError, match="was edited or removed"):
        estimate(changed, ["pricing"])


@pytest.mark.slow
def test_a_run_of_all_gives_an_early_analysis_the_productivity_of_a_later_one(unestimated, study, tmp_path):
    other = copied(unestimated, tmp_path)
    early = DESIGNS.partition('[[specification]]\nname = "unit values"')[0].replace(
        'analysis = "tariffs"', 'analysis = "network_facts"'
    )
    broken = '[[specification]]\nname = "a"\nanalysis = "empty"\nmarts = "real_rates"\ny = "rer"\nx = "lag(rer, 20)"'
    other.settings.write_text(SETTINGS.partition("[[")[0] + early + broken)
    found, skipped = estimate(other)
    assert skipped[-1].startswith("Skipped `empty`. `a` is left out. No row has a value of `rer` 20 years before")
    assert list(found).index("network_facts") < list(found).index("productivity")
    (ours,) = (one for one in found["network_facts"].estimations if one.specification == "levels")
    assert ours.estimates["estimate"].equals(read_results(study).estimates.filter(specification="levels")["estimate"])


@pytest.mark.slow
def test_the_manuals_first_blocks_run_on_the_simulated_study(own_study):
    own_study.settings.write_text(own_study.settings.read_text() + FIRST)
    found = estimate(own_study, ["my_paper"])[0]["my_paper"]
    assert [one.specification for one in found.estimations] == ["baseline", "by size"] and not found.omitted
    assert found.estimations[1].labels["export_direct * lag(log(employment))"] == "Export demand × Size"


def settings(*blocks):
    return Settings(specification=[{"name": f"block {i}"} | block for i, block in enumerate(blocks)])


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ([{"analysis": "Spillover"}], "Did you mean `spillovers`"),
        ([{"analysis": "industry"}], "already has a section"),
        ([{"analysis": "paper"}, {"analysis": "Paper"}], "already has a section"),
        ([{"analysis": "../paper"}], "cannot name an analysis"),
        ([{"analysis": "without_76123456"}], "cannot name an analysis"),
        ([{"analysis_title": "Mine"}], "`venting_out` is none"),
        ([{"analysis": "paper", "analysis_title": title} for title in "AB"], "in one block only"),
        ([{"analysis": "paper"}, {"like": "block 0"}], 'Add analysis = "paper"'),
    ],
)
def test_a_faulty_name_or_title_is_refused(blocks, message):
    with pytest.raises(TradewakeError, match=message):
        analyses_of(settings(*blocks))


def test_a_name_that_is_somewhat_like_one_of_ours_runs_with_a_question():
    given = settings(
        {"analysis": "venting"}, {"analysis": "gravity"}, {"analysis": "my_spillovers", "analysis_title": "A"}
    )
    said = [analysis.run(None, given).omitted for analysis in list(analyses_of(given).values())[-3:]]
    assert "Did you mean `venting_out`?" in said[0][0] and said[1:] == [[], []]

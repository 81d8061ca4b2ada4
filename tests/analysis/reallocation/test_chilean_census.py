"""Chile's census as a user would load it: the panel at constant prices, and the yearly files that it was made from."""

import re

import pandas as pd
import polars as pl
import pytest

from tests.support import REAL, ROOT, built, needs_real_files, query
from tradewake.analysis.results.notes import name_of
from tradewake.analysis.run import estimate

pytestmark = needs_real_files

FOLDER = REAL / "plants_chile"
PANEL = {"firms/panel.xls": FOLDER / "DATA_KL_EXIM5_2023.xls"}
MANUAL = re.search(r"(?s)```toml\n(.*?)```", (ROOT / "docs/productivity.md").read_text())[1]
SETTINGS = MANUAL.replace("methods", "draws = 2\nmethods")
YEARLY = """
    home = "CHL"
    [[extract]]
    source = "firms"
    century = 1900
    columns = { firm_id = "xx1", industry = "xx2", sales = "xx160", employment = "xx165" }
    [[extract]]
    source = "products"
    century = 1900
    columns = { firm_id = "xx1", product = "xx2", sales = "xx160", export_sales = "xx157" }
"""


def parts(study, *analyses):
    outcomes = estimate(study, analyses)[0]
    return {(name, name_of(part)): part for name in analyses for part in outcomes[name].parts}, outcomes


def warned(found, phrase):
    return {name for (_, name), part in found.items() if any(phrase in text for text in part.warnings)}


@pytest.fixture(scope="module")
def panel(tmp_path_factory):
    return parts(built(tmp_path_factory.mktemp("panel"), PANEL, SETTINGS), "reallocation", "productivity")[0]


@pytest.fixture(scope="module")
def yearly(tmp_path_factory):
    files = {f"{source}/{path.name}": path for source in ("firms", "products") for path in FOLDER.glob("Enia*")}
    return built(tmp_path_factory.mktemp("yearly"), files, YEARLY)


def test_the_hole_of_1992_hides_exits_and_entries_that_the_full_file_refutes(panel):
    rates = panel["reallocation", "turnover"].table
    assert rates.filter(pl.col("exit_rate").is_null())["year"].to_list() == [1990, 1992]
    assert rates.filter(pl.col("entry_rate").is_null())["year"].to_list() == [1990, 1993]
    spans = pd.read_csv(PANEL["firms/panel.xls"], sep="\t").query("d_e >= 0").groupby("padron")["year"]
    alive = pd.read_stata(FOLDER / "Enia92.dta")["xx1"]
    for apparent in (spans.max() == 91, spans.min() == 93):
        assert apparent[apparent].index.isin(alive).mean() > 1 / 3
    assert warned(panel, "Far fewer firms have accounts in 1992") >= {"yearly", "moments", "misallocation", "growth"}


def test_each_table_says_what_spoils_it(panel):
    assert warned(panel, "above some number of employees") >= {"turnover", "exit", "yearly", "periods", "forms"}
    assert warned(panel, "inflation passes") >= {"yearly", "periods", "moments", "growth_by_decile", "gnr", "growth"}
    assert warned(panel, "another `tfp_method` confirms") >= {"elasticities", "periods", "exit"}
    assert warned(panel, "`firm_effects = true`") >= {"gnr", "gnr 311"}
    assert not warned(panel, "median firm's sales") and not warned(panel, "change industry")
    assert not [text for part in panel.values() for text in part.warnings if re.search(r"\w=", text)]  # Python's


def test_implausible_elasticities_are_marked(panel):
    """Tobacco and oil refining have a handful of plants. ACF gives food returns to scale of 1.6."""
    assert panel["productivity", "ols"].table.filter(is_plausible=False)["industry"].to_list() == ["314", "353"]
    assert panel["productivity", "gnr"].table["is_plausible"].all()
    assert "311" in panel["reallocation", "elasticities"].table.filter(is_plausible=False)["industry"]
    assert "`draws`" not in panel["productivity", "gnr"].note
    assert "`firm_effects` = false is a default" in panel["productivity", "gnr"].note


def test_nothing_moves_with_the_unit_of_money(panel, tmp_path):
    data = pl.read_csv(PANEL["firms/panel.xls"], separator="\t", infer_schema_length=None)
    files = {"firms/a.csv": data.with_columns(pl.col("rY", "rM", "rk", "rexport", "rMi") / 4096).write_csv()}
    other = parts(built(tmp_path, files, SETTINGS), "reallocation", "productivity")[0]
    assert other.keys() == panel.keys()
    for key, part in panel.items():
        tables = [getattr(one, "estimates" if hasattr(one, "results") else "table") for one in (part, other[key])]
        ours, theirs = (table.select(pl.col(pl.Float64)).to_numpy() for table in tables)
        assert theirs == pytest.approx(ours, rel=1e-3, abs=1e-5, nan_ok=True), key


def test_the_redesign_of_1992_makes_no_entry_or_exit_in_the_yearly_files(yearly):
    found, _ = parts(yearly, "reallocation")
    rates = found["reallocation", "turnover"].table.filter(pl.col("year").is_between(1988, 1993))
    assert all(rates[name].is_between(0.03, 0.09).all() for name in ("entry_rate", "exit_rate"))
    assert warned(found, "Entry jumps in 1987") == warned(found, "Exit is not shown for 1994") == {"turnover"}


def test_years_without_exports_are_no_collapse_of_exports(yearly):
    growth = "select min(year), min(growth) from growth_margins where sector = 'total' and growth is not null"
    ((first, lowest),) = query(yearly, growth)
    assert first == 1991 and lowest > 0
    assert query(yearly, "select max(share_any) from product_transitions")[0][0] < 0.1
    found, outcomes = parts(yearly, "product_margins")
    assert [text[16:20] for text in outcomes["product_margins"].omitted[:3]] == ["1987", "1988", "1989"]
    assert found["product_margins", "premium_revenue"].results.conf_int()["lower"].iloc[0] > 1


def test_the_raw_files_and_their_deflators_load_through_the_manuals_settings(tmp_path):
    settings = re.search(r"(?s)```toml\n(.*?)```", (ROOT / "docs/reshaping.md").read_text())[1]
    files = {f"firms/{path.name}": path for path in FOLDER.glob("Enia*")}
    study = built(tmp_path, files | {"deflators/deflate.dta": FOLDER / "deflate.dta"}, settings)
    assert query(study, "select count(*), count(sales) from real_accounts") == [(42_214, 42_214)]
    plants = pd.read_stata(FOLDER / "Enia92.dta").astype(float).sort_values("xx1")
    prices = pd.read_stata(FOLDER / "deflate.dta").set_index("year").loc[92]
    industry = (plants["xx2"] // 10).astype(int).replace(311, 312).astype(str)
    output, materials = (prices[letter + industry].to_numpy() for letter in "ym")
    expected = {
        "sales": plants["xx160"] / output,
        "materials": plants["xx40"] / materials,
        "wage_bill": plants[["xx29", "xx30", "xx31", "xx32"]].sum(axis=1) / output,
        "capital": plants[["xx237", "xx238", "xx239"]].sum(axis=1) / prices["defmach"],
    }
    for name, amounts in expected.items():
        found = query(study, f"select {name} from real_accounts where year = 1992 order by firm_id::int")
        assert [amount for (amount,) in found] == pytest.approx(amounts.to_list(), rel=1e-6), name

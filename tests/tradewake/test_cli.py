import subprocess
import sys

import pytest
from typer.testing import CliRunner

from tests.support import ingest, make_study, run
from tradewake.cli import app

pytestmark = pytest.mark.slow


def test_help_imports_no_engine():
    script = "import sys, tradewake.cli; print({'duckdb', 'polars', 'dbt', 'numpy', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_an_empty_study_goes_all_the_way(tmp_path):
    outputs = [
        CliRunner().invoke(app, [step, str(tmp_path / "new")]) for step in ("init", "build", "estimate", "report")
    ]
    assert [done.exit_code for done in outputs] == [0] * 4
    assert "marts are empty" in outputs[1].stdout
    assert "lacks firm_to_firm" in outputs[2].stdout
    assert "No extracts are loaded" in (tmp_path / "new/results/report.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["build", "nowhere"], "tradewake init"),
        (["report", "."], "tradewake build"),
        (["init", "."], "already exists"),
        (["init", "tradewake.toml"], "Check the path"),
        (["simulate", "x", "--firms", "3"], "--firms"),
        (["simulate", "x", "--firms", "100", "--size", "national"], "Give --size or --firms"),
        (["inspect", "tradewake.toml", "--source", "vat"], "no source `vat`"),
    ],
)
def test_a_mistake_gets_a_message_and_no_traceback(tmp_path, arguments, message):
    make_study(tmp_path, {})
    done = run(*arguments, cwd=tmp_path)
    assert done.returncode in (1, 2)
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_sql_is_read_only_and_prints_values_whole(simulated):
    assert (
        run("sql", simulated.root, "select home, base_year, '[red]a,b' as x from study_settings", "--csv").stdout
        == 'home,base_year,x\nCHL,2005,"[red]a,b"\n'
    )
    shown = run("sql", simulated.root, input="select '[red]' as x, 1234567.891011 as y;\nselect 40 + 2;").stdout
    assert all(text in shown for text in ("[red]", "1234567.891011", "42"))
    refused = run("sql", simulated.root, "drop view firm_links")
    assert refused.returncode == 1
    assert "read-only" in refused.stderr


def test_inspect_shows_a_recognised_file(simulated):
    shown = run("inspect", simulated.extracts / "customs/DUS_2002.txt").stdout
    assert all(
        text in shown for text in ("Layout: Chile DUS", "utf-8, separated by ';'", "FOBUS", "export", "[[extract]]")
    )


def test_inspect_writes_a_block_that_works_when_pasted(tmp_path):
    content = "Year;Seller;Buyer;Values\n2010;Peña;B;1,5\n".encode("cp1252")
    (tmp_path / "vat [1].csv").write_bytes(content)
    shown = run("inspect", tmp_path / "vat [1].csv").stdout
    raw = ingest({"firm_to_firm/vat [1].csv": content}, shown[shown.index("[[extract]]") :])
    assert raw("select seller_id, value from raw.firm_to_firm") == [("Peña", 1.5)]
    assert raw.warnings == []

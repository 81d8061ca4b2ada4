"""The source that docs/adding-models.md adds, added to a copy of the project as that page says."""

import json
import re
import shutil
import subprocess
import sys

import pytest

from tests.models.project import LEDGER_LIST, ledgers, listed_in_the_ledger
from tests.support import ROOT, make_study, query
from tradewake.warehouse.plan import compiled_plan

PAGE = (ROOT / "docs/adding-models.md").read_text(encoding="utf-8")
FILES = dict(re.findall(r"(?ms)`(\S*subsidies\.\w+)`[^`]*?\n```\w+\n(.*?)^```$", PAGE))
(LINE,) = re.findall(r"(?m)^\{'source': 'subsidies'.*\n", PAGE)
BUILD = """
import json, pathlib, sys
sys.prefix = sys.argv[1]  # where the compiled project is kept
from tradewake.analysis.output.report.ledger import ledger
from tradewake.core.paths import Study
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import open_warehouse
build(study := Study(pathlib.Path(sys.argv[2])))
found = ledger(open_warehouse(study), declared=True)
print(json.dumps({exhibit.name: exhibit.table["source"].unique().to_list() for exhibit in found.exhibits}))
"""


def copy_with_the_source(folder, *, with_line):
    """Laid out as the wheel is. Returns the folder of the dbt project."""
    package, ignore = folder / "tradewake", shutil.ignore_patterns("__pycache__")
    project = package / "dbt"
    shutil.copytree(ROOT / "tradewake", package, ignore=ignore)
    for name, parent in {"ingest": package, "analysis": package, "models": project, "dbt_project": project}.items():
        shutil.copytree(ROOT / name, parent / name, ignore=ignore)
    for name in ("dbt_project.yml", "profiles.yml"):
        shutil.copy(ROOT / name, project)
    assert len(FILES) == 3
    for name, text in FILES.items():
        ((package if name.startswith("ingest") else project) / name).write_text(text, encoding="utf-8")
    if with_line:
        (path,) = project.rglob(f"{LEDGER_LIST}.sql")
        path.write_text(path.read_text().replace("sources = [\n", f"sources = [\n{LINE}"))
    return project


@pytest.mark.slow
def test_a_new_source_reaches_the_ledger(tmp_path):
    copy_with_the_source(tmp_path, with_line=True)
    (earlier := tmp_path / "var/tradewake/earlier").mkdir(parents=True)
    shutil.copy(compiled_plan().parsed, earlier)  # so that dbt parses only what is new
    rows = "firm_id,year,amount\nA,2010,10\nA,2011,20\nB,2010,-4\n,2010,1\n"
    study = make_study(tmp_path / "study", {"subsidies/paid.csv": rows})
    done = subprocess.run([sys.executable, "-c", BUILD, tmp_path, study.root], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    assert query(study, "select source, rule, rows_out, value_out from sample_ledger order by step") == [
        *(("subsidies", rule, 4, 27) for rule in ("read", "unreadable", "copy of another file")),
        ("subsidies", "dropped by the settings", 4, 27),
        ("subsidies", "no firm or year", 3, 26),
        ("subsidies", "no positive amount", 2, 30),
    ]
    assert query(study, "select rule, firm_id, value from ledger_firms order by all") == [
        ("kept", "A", 30),
        ("no positive amount", "B", -4),
    ]
    assert json.loads(done.stdout) == {"firms": ["subsidies"]}  # it does not say that it is public


def test_a_source_without_its_line_is_seen(tmp_path):
    project = copy_with_the_source(tmp_path, with_line=False)
    assert ledgers(project).keys() - listed_in_the_ledger(project) == {"subsidies"}

"""The manual's links lead somewhere, and its tutorial does what it says."""

import re
import runpy
import shlex
from pathlib import Path

import polars as pl
import pytest

from tests.support import ROOT
from tradewake.analysis.output.release.folder import prepare
from tradewake.analysis.run import ANALYSES, estimate
from tradewake.analysis.structural.registry import MODULES
from tradewake.cli import app

README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").glob("*.md"))
BLOCK = r"(?ms)^```(\w*)\n(.*?)^```$"


def prose(page):
    return re.sub(BLOCK, "", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them."""
    titles = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w\- ]", "", title).lower().replace(" ", "-") for title in titles}


def links(page):
    for link in re.findall(r"\]\((?!https?:)([^)]*)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page.resolve(), anchor


def test_every_link_and_anchor_resolves():
    broken = [
        f"{page.name}: {target.name}#{anchor}"
        for page in (README, *PAGES)
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_readme_leads_to_every_page():
    assert {page.resolve() for page in PAGES} <= {target for target, _ in links(README)}


def test_methods_has_every_analysis_and_model():
    page = prose(ROOT / "docs/methods.md")
    assert [name for name in ANALYSES if f"`estimate {name}`" not in page] == []
    assert [name for name in MODULES if f"`solve {name}`" not in page] == []


def run_line(line):
    program, *arguments = shlex.split(line)
    if program == "python":
        runpy.run_path(*arguments)
        return
    assert program == "tradewake"
    assert not app(arguments, standalone_mode=False)


@pytest.mark.slow
def test_the_tutorial_runs_and_gives_what_it_shows(tmp_path, monkeypatch, capsys):
    """A block is commands, what they print, or (part of) the file that was named last. There "…" cuts a line short."""
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    for block in re.finditer(BLOCK, page):
        (language, text), named = block.groups(), re.findall(r"`([^`\s]+)`:\s*\Z", page[: block.start()])
        if language == "sh":
            capsys.readouterr()
            for line in text.splitlines():
                run_line(line)
        elif language == "text":
            assert capsys.readouterr().out.splitlines() == text.splitlines()
        elif language == "csv":
            for line in text.splitlines():
                assert re.search(f"(?m)^{re.escape(line).replace('…', '.*')}$", Path(*named).read_text()), line
        else:
            Path(*named).write_text(text, encoding="utf-8")

    assert [path for path in re.findall(r"`(my-study/[^`]*)`", page) if not Path(path).exists()] == []
    estimates = pl.read_csv("my-study/release/estimates.csv")
    found = estimates.filter(specification="sales", term="export_direct").row(0, named=True)
    assert found["conf_low"] < 0.5 < found["conf_high"] < found["conf_low"] + 0.1


def test_the_analysis_that_development_shows_passes_the_gate(own_study, monkeypatch):
    exec(dict(re.findall(BLOCK, (ROOT / "docs/development.md").read_text(encoding="utf-8")))["python"], names := {})
    monkeypatch.setitem(ANALYSES, "wages", names["WAGES"])
    estimate(own_study, ["wages"])
    (table,) = (exhibit.table for exhibit in prepare(own_study).results.sections["wages"].exhibits.values())
    assert table["firms"].min() >= 5 and table["wage_bill"].null_count() > 0

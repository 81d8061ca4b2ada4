"""The command line. Each command imports what it needs, because the engines take seconds to load."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from io import TextIOWrapper
from pathlib import Path
from typing import Annotated

import typer

from tradewake import __version__
from tradewake.core import interrupts, terminal
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.simulator.world import FEATURES

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

Folder = Annotated[Path, typer.Argument(metavar="STUDY", help="The study's folder.")]
DEFAULT_FIRMS = 5000
Firms = Annotated[int | None, typer.Option(min=50, help=f"Firms in the home economy: {DEFAULT_FIRMS:,} by default.")]
Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same economy.")]


class SizeName(StrEnum):
    NATIONAL = "national"


Sized = Annotated[SizeName | None, typer.Option(help="300,000 firms and 20 million declarations a year, in 13 GB.")]

Feature = StrEnum("Feature", {name: name.replace("_", "-") for name in (*FEATURES, "all")})  # type: ignore[misc]
With = Annotated[list[Feature] | None, typer.Option("--with", help="A feature of real data to add. Repeat for more.")]
Without = Annotated[list[Feature] | None, typer.Option("--without", help="One to leave out.")]


class Engine(StrEnum):
    DUCKDB = "duckdb"
    SPARK = "spark"


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.say(f"tradewake {__version__}")
        raise typer.Exit


@contextmanager
def _warnings() -> Iterator[list[str]]:
    """A list to add to. Each is shown once, at the end, where it is seen, and also before an error."""
    warnings: list[str] = []
    try:
        yield warnings
    finally:
        terminal.warn(dict.fromkeys(warnings))


def _doubts(study: Study, *, quick: bool) -> list[str]:
    from tradewake.analysis.results.trust import examine
    from tradewake.warehouse.connection import reading

    with reading(study) as warehouse:
        return examine(study, warehouse, quick=quick).doubts()


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """A warehouse for economists who study how trade shocks travel through firms."""


@app.command()
def init(study: Folder) -> None:
    """Start an empty study with commented settings."""
    from tradewake.cli.new_study import init

    init(Study(study))
    terminal.say(f"Put each source's files in its folder under {Study(study).extracts}.")
    terminal.say(f"Then set `home` in {Study(study).settings}, and run `tradewake build`.")


@app.command()
def simulate(
    study: Folder, firms: Firms = None, seed: Seed = 0, size: Sized = None, added: With = None, removed: Without = None
) -> None:
    """Write a simulated economy in publishers' layouts, with its true coefficients."""
    if size and firms:
        raise typer.BadParameter("a size has its own number of firms. Give --size or --firms.", param_hint="--firms")
    from tradewake.simulator.size import NATIONAL, Size
    from tradewake.simulator.study import simulate

    chosen = NATIONAL if size else Size(firms or DEFAULT_FIRMS)
    world = chosen.usual_world.changed([x.name for x in added or []], [x.name for x in removed or []])
    with terminal.progress() as progress:
        simulate(Study(study), chosen, seed, progress, world=world)
    terminal.say(f"Simulated {chosen.firms:,} firms with seed {seed} in {study}. The planted values are in truth.json.")


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, metavar="FILE", help="Any extract.")],
    source: Annotated[str | None, typer.Option(help="Its source, if its folder does not say.")] = None,
) -> None:
    """Show how a file would be read, and an [[extract]] block for it."""
    from tradewake.cli.inspection import inspect

    inspect(file, source)


@app.command()
def build(
    study: Folder,
    engine: Annotated[Engine, typer.Option(case_sensitive=False, help="What runs the models.")] = Engine.DUCKDB,
) -> None:
    """Load the extracts, build the models and run the data tests."""
    from tradewake.cli.build_summary import summarise
    from tradewake.warehouse.build import build

    with terminal.progress() as progress:
        changed = build(Study(study), progress, engine.value)
    if not changed:
        terminal.say("Nothing has changed since the last build.\n")
    summarise(Study(study))


@app.command()
def estimate(
    study: Folder,
    analyses: Annotated[list[str] | None, typer.Argument(help="By default, every analysis whose inputs exist.")] = None,
) -> None:
    """Run analyses, and write results/estimates.csv."""
    from tradewake.analysis.run import estimate
    from tradewake.cli.estimate_summary import show_results

    with _warnings() as warnings:
        with terminal.progress() as progress:
            by_analysis, skipped = estimate(Study(study), analyses or [], progress, warnings.extend)
        show_results(by_analysis)
        for reason in skipped:
            terminal.say(reason)
    if by_analysis:
        terminal.say(f"\nEstimates: {Study(study).estimates}", style="bold")


@app.command()
def report(
    study: Folder,
    paper: Annotated[bool, typer.Option("--paper", help="Also write tables and figures to results/paper.")] = False,
) -> None:
    """Write results/report.html, one page that needs no network."""
    with _warnings() as warnings, terminal.progress() as progress:
        progress("Drawing the report")
        from tradewake.analysis.output.publish.paper import write_paper
        from tradewake.analysis.output.report.canvas import noting_flaws
        from tradewake.analysis.output.report.page import write_report

        with noting_flaws(warnings.extend):
            done = [f"Report: {write_report(Study(study), warnings.extend)}"]
            if paper:
                folder, more = write_paper(Study(study), progress)
                warnings += more
                done.append(f"Tables and figures: {folder}")
    terminal.say("\n".join(done), style="bold")


@app.command()
def release(study: Folder) -> None:
    """Write release/: only what may leave a data room, with a sheet for the checker."""
    from tradewake.analysis.output.release.folder import SHEET, write_release
    from tradewake.analysis.output.report.canvas import noting_flaws

    with _warnings() as warnings:
        with terminal.progress() as progress, noting_flaws(warnings.extend):
            done = write_release(Study(study), progress)
        terminal.table(["status", "outputs"], done.checks["status"].value_counts().sort("status").rows())
        warnings += done.warnings
    terminal.say(f"Release: {Study(study).release}. Give the checker {SHEET} with it.", style="bold")


@app.command()
def sql(
    study: Folder,
    query: Annotated[str | None, typer.Argument(help="Without one, you get a prompt.")] = None,
    csv: Annotated[bool, typer.Option("--csv", help="Print every row, as CSV.")] = False,
) -> None:
    """Query the warehouse, read-only."""
    from tradewake.cli.prompt import prompt, run_query
    from tradewake.warehouse.connection import reading

    # Windows gives pipes its own code page, which would turn other letters in ids and queries into wrong ones.
    if csv and isinstance(sys.stdout, TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    if query is None and isinstance(sys.stdin, TextIOWrapper) and not sys.stdin.isatty():
        sys.stdin.reconfigure(encoding="utf-8-sig")
    terminal.warn(_doubts(Study(study), quick=True), stderr=True)  # the rows may go into a pipe
    with reading(Study(study)) as warehouse:
        if query is not None:
            return run_query(warehouse, query, as_csv=csv)
        try:
            return prompt(warehouse, as_csv=csv)
        except UnicodeDecodeError:
            raise TradewakeError("The queries are not in UTF-8. Save their file as UTF-8.") from None


@app.command()
def export(
    study: Folder,
    mart: Annotated[str, typer.Argument(metavar="MART", help="Such as firm_shocks. With --query, leave it out.")],
    file: Annotated[Path | None, typer.Argument(metavar="FILE", help="It ends in .dta, .parquet or .csv.")] = None,
    query: Annotated[str | None, typer.Option(metavar="SQL", help="Write this query's rows, not a mart's.")] = None,
) -> None:
    """Write a mart, or any query, as a Stata, Parquet or CSV file."""
    from tradewake.warehouse.export.mart import export

    if (query is None) == (file is None):
        raise typer.BadParameter("Give a MART and a FILE, or else --query and a FILE.")
    file = file or Path(mart)
    with terminal.progress() as progress:
        progress(f"Writing {file}")
        rows, changes = export(Study(study), mart if query is None else query, file, is_query=query is not None)
        doubts = _doubts(Study(study), quick=False)
    terminal.warn([*changes, *doubts])
    terminal.say(f"Wrote {rows:,} rows to {file}. They are as confidential as the warehouse.", style="bold")


@app.command()
def docs(study: Folder) -> None:
    """Write results/docs.html: every model's lineage, SQL and columns."""
    from tradewake.warehouse.dbt_docs import write_catalogue

    with terminal.progress() as progress:
        progress("Reading the models")
        path, warnings = write_catalogue(Study(study))
    terminal.warn(warnings)
    terminal.say(f"Lineage and columns: {path}", style="bold")


@app.command()
def solve(
    model: Annotated[str, typer.Argument(help="Such as balanced_growth. An unknown name lists them.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where moments.csv and the figures go.")],
    assignments: Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A parameter.")] = None,
    study: Annotated[Path | None, typer.Option(help="A built study to take data from.")] = None,
) -> None:
    """Solve a structural model."""
    from tradewake.analysis.output.report.canvas import noting_flaws
    from tradewake.analysis.solve import moments_table, solve

    with _warnings() as warnings:
        with terminal.progress() as progress, noting_flaws(warnings.extend):
            solution = solve(model, out, assignments or [], Study(study) if study else None, progress, warnings.extend)
        moments = moments_table(solution)
        terminal.table(moments.columns, moments.rows())
        warnings += solution.warnings
    terminal.say(f"\nMoments: {out / 'moments.csv'}", style="bold")


@app.command()
def demo(
    study: Folder, firms: Firms = None, seed: Seed = 0, size: Sized = None, added: With = None, removed: Without = None
) -> None:
    """Simulate, build, estimate and report."""
    simulate(study, firms, seed, size, added, removed)
    build(study)
    estimate(study)
    report(study)


def run() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]  # a console may lack a file's letters
    try:
        app(prog_name="tradewake", windows_expand_args=False)  # or it would fill in a query's $name and %name%
    except (TradewakeError, OSError, MemoryError) as error:
        interrupts.stop_if_pressed()  # the error is then only what a library made of it
        terminal.say(f"Error: {_explained(error)}", style="red", stderr=True)
        sys.exit(1)


def _explained(error: Exception) -> str:
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}. Check the path, its permissions and the free space."
    if isinstance(error, MemoryError):
        return "The memory ran out. Lower `memory_gb` under [machine] in the settings, or run one analysis at a time."
    return str(error)

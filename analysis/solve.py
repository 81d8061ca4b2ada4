"""Solves a model by name, and writes what it found."""

import base64
import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import polars as pl

from tradewake.analysis.output.report import charts
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.results.saving import Saving
from tradewake.analysis.results.trust import examine
from tradewake.analysis.structural.contributors import declare
from tradewake.analysis.structural.model import Parameters, Progress, Solution
from tradewake.analysis.structural.registry import find_model, read_parameters
from tradewake.core.errors import TradewakeError
from tradewake.core.files import require_writable, write_together
from tradewake.core.paths import Study
from tradewake.warehouse.connection import marts_of
from tradewake.warehouse.portable_marts import open_for_analysis


def solve(
    name: str,
    out: Path,
    assignments: Sequence[str] = (),
    study: Study | None = None,
    progress: Progress = lambda step: None,
    warn: Callable[[Iterable[str]], None] = lambda warnings: None,
) -> Solution:
    """With a study, the model reads its marts, and the results join its report."""
    model = find_model(name)
    parameters = read_parameters(model, assignments)
    if study and not model.reads:
        raise TradewakeError(f"`{name}` takes no data. Leave out --study.")
    out.mkdir(parents=True, exist_ok=True)  # so that a bad path does not cost a solution
    require_writable(out)
    if study is None:
        solution = model.solve(parameters, None, progress)
        _write(out, parameters, solution)
        return solution
    with open_for_analysis(study) as warehouse:
        standing = examine(study, warehouse)
        warn(standing.require_current([name]))
        if model.reads not in marts_of(warehouse):
            raise TradewakeError("An earlier release built this warehouse, without its marts. Run `tradewake build`.")
        saving = Saving(study, [name])
        solution = model.solve(parameters, warehouse, progress)
        inputs = model.contributors(warehouse, solution.exhibits) if model.contributors else None
        remark = model.note_on_study(warehouse, standing.settings) if model.note_on_study else ""
    _write(out, parameters, solution)
    note = f"{model.summary} Parameters that were set: {', '.join(assignments) or 'none'}.{remark}"
    formats = dict.fromkeys(("model", "paper"), ".4g")  # moments differ in size
    moments = Exhibit(
        name, "moments", "Moments", note, moments_table(solution), formats=formats, warnings=tuple(solution.warnings)
    )
    exhibits = [exhibit if inputs is None else declare(exhibit, inputs) for exhibit in (moments, *solution.exhibits)]
    warn(saving.save({name: AnalysisResults([*exhibits])}, standing.fingerprint))
    return solution


def moments_table(solution: Solution) -> pl.DataFrame:
    rows = [(moment.name, moment.model, moment.paper) for moment in solution.moments]
    return pl.DataFrame(rows, {"moment": pl.String, "model": pl.Float64, "paper": pl.Float64}, orient="row")


def _write(out: Path, parameters: Parameters, solution: Solution) -> None:
    files = {}
    for exhibit in solution.exhibits:
        files[f"tables/{exhibit.name}.csv"] = exhibit.table.write_csv()
        if exhibit.chart and (image := charts.draw(exhibit.chart, exhibit.table)):
            files[f"figures/{exhibit.name}.svg"] = base64.b64decode(image.partition(",")[2]).decode()
    files["parameters.json"] = parameters.model_dump_json(indent=2) + "\n"
    files["solver.json"] = json.dumps({**solution.solver, "warnings": list(solution.warnings)}, indent=2) + "\n"
    files["moments.csv"] = moments_table(solution).fill_nan(None).write_csv()
    write_together({out / path: text for path, text in files.items()})

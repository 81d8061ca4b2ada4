"""The analyses that a study's [[specification]] blocks make by naming them."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from functools import partial

from tradewake.analysis.results.analysis import Analysis, AnalysisResults
from tradewake.analysis.results.ordering import OVERVIEW
from tradewake.analysis.specifications.users import block_error
from tradewake.core.sql import Connection
from tradewake.settings import Settings
from tradewake.settings.specification import Specification

# It goes into files' names and into a release as it is, so it must not hold a firm's id.
NAME = re.compile(r"(?!.*\d{5})[^\W\d_][\w-]{0,39}")
MISSPELT, ALIKE = 0.9, 0.75  # difflib's ratios of a name to one of ours


def named_analyses(blocks: Sequence[Specification], others: Collection[str]) -> dict[str, Analysis]:
    """Those that are not among the `others`. Each starts empty, and gets its specifications as any analysis does."""
    found, homes = dict[str, Analysis](), dict[str, str]()
    for block in blocks:
        name = block.analysis
        if name in others and block.analysis_title:
            raise block_error(block, f"`analysis_title` is for an analysis of your own, and `{name}` is none.")
        if "analysis" not in block.model_fields_set and (home := homes.get(block.like or "")):
            raise block_error(block, f'It is like `{block.like}`, which is in `{home}`. Add analysis = "{home}" to it.')
        homes[block.name] = "" if name in others else name
        if name not in others and name not in found:
            _check_name(block, others, found)
            own = [block for block in blocks if block.analysis == name]
            found[name] = Analysis(name, [], partial(_start, name, _title(own), others))
    return found


def _check_name(block: Specification, others: Collection[str], own: Collection[str]) -> None:
    name = block.analysis
    if near := get_close_matches(name.lower(), list(others), 1, MISSPELT):
        raise block_error(
            block,
            f"There is no analysis `{name}`. Did you mean `{near[0]}`? For a new one, choose a name less like it.",
        )
    if name.lower() in {*OVERVIEW, "summary", *(other.lower() for other in own)}:
        raise block_error(block, f"The report already has a section `{name.lower()}`. Choose another `analysis`.")
    if not NAME.fullmatch(name):
        raise block_error(
            block,
            f"`{name}` cannot name an analysis. Start with a letter, and use at most 40 letters, digits, _ and -, with "
            "no five digits in a row. For a heading in words, set `analysis_title`.",
        )


def _title(blocks: Sequence[Specification]) -> str:
    titled = [block for block in blocks if block.analysis_title]
    if other := [block for block in titled if block.analysis_title != titled[0].analysis_title]:
        raise block_error(other[0], f'"{titled[0].name}" has another `analysis_title`. Set it in one block only.')
    return titled[0].analysis_title if titled else ""


def _start(
    name: str, title: str, others: Collection[str], warehouse: Connection, settings: Settings
) -> AnalysisResults:
    """A title shows that the name was meant."""
    near = [] if title else get_close_matches(name.lower(), list(others), 1, ALIKE)
    hint = "`{}` is a new analysis. Did you mean `{}`? If not, give it an `analysis_title`."
    return AnalysisResults(omitted=[hint.format(name, other) for other in near], title=title)

"""What a structural model is, and what it hands back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, ConfigDict

from tradewake.analysis.results.disclosure import Contributors
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import Connection
from tradewake.settings import Settings

Progress = Callable[[str], None]


class SolverError(TradewakeError):
    """There is no equilibrium at these parameters, or the solver did not reach one."""


class Parameters(BaseModel):
    """Each field has the paper's value as its default, its bounds, and a description."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


@dataclass(frozen=True)
class Moment:
    name: str
    model: float
    paper: float | None = None


@dataclass(frozen=True)
class Solution:
    moments: Sequence[Moment]
    solver: Mapping[str, float | int | str]  # how it did: residuals, iterations, tolerances
    exhibits: Sequence[Exhibit] = ()
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Model:
    name: str
    summary: str  # with the paper that it is from
    parameters: type[Parameters]
    solve: Callable[[Any, Connection | None, Progress], Solution]  # takes `parameters`, and a study's warehouse if any
    reads: str | None = None  # the mart that it needs of a study; None if it takes no data
    # The firms behind its inputs, given the warehouse and its tables. Without them its results are never released.
    contributors: Callable[[Connection, Sequence[Exhibit]], list[Contributors]] | None = None
    note_on_study: Callable[[Connection, Settings], str] | None = None  # sentences for its note, after a space

"""What an analysis is, and what it hands back."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Protocol, Self

import polars as pl
from numpy.linalg import LinAlgError

from tradewake.analysis.estimators import EstimationError, Results
from tradewake.analysis.estimators.shift_share import ShiftShareResults
from tradewake.analysis.results.confidence_sets import as_columns
from tradewake.analysis.results.disclosure import PUBLIC, DisclosureMetadata
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.core.sql import Connection
from tradewake.settings import Settings


@contextmanager
def solvable() -> Iterator[None]:
    """A matrix that no estimator foresaw leaves out what needs it, and does not end a long run."""
    try:
        yield
    except LinAlgError as error:
        raise EstimationError(f"Its equations cannot be solved ({error}). Look for extreme or equal values.") from None


@dataclass(frozen=True)
class Estimation:
    """One specification's estimates, with a sentence on its sample and one on its method."""

    analysis: str
    specification: str
    method: str
    sample: str
    results: Results
    group: str = ""  # specifications in one group stand side by side, under this title
    plotted: tuple[str, ...] = ()  # terms whose intervals the report draws
    unreported: tuple[str, ...] = ()  # controls, whose coefficients may rest on a firm or two
    is_shown: bool = True  # False where an exhibit shows it among many others
    disclosure: DisclosureMetadata | None = None  # of its `estimates`; without one, they never leave the data room
    is_null_imposed: bool = False  # for `ShiftShareResults`: the interval and the p-value are AKM0's
    labels: Mapping[str, str] = field(default_factory=dict)  # what tables print for terms
    is_users: bool = False  # from a [[specification]], and so printed when it has run

    def __post_init__(self) -> None:
        # A run keeps every estimation until its end, and a nation's residuals would add up to gigabytes.
        object.__setattr__(self, "results", self.results.without_residuals())

    @property
    def warnings(self) -> Sequence[str]:
        return self.results.warnings

    @property
    def estimates(self) -> pl.DataFrame:
        interval, null_imposed = self.results.conf_int(), {}
        if self.is_null_imposed:
            assert isinstance(self.results, ShiftShareResults)
            null_imposed = as_columns(self.results.null_imposed_interval())
            null_imposed["p_value"] = float(self.results.null_imposed_test().pvalue)
        return pl.DataFrame(
            {
                "analysis": self.analysis,
                "specification": self.specification,
                "term": list(self.results.params.index),
                "estimate": self.results.params.to_numpy(),
                "std_error": self.results.std_errors.to_numpy(),
                "nobs": self.results.nobs,
                "conf_low": interval["lower"].to_numpy(),
                "conf_high": interval["upper"].to_numpy(),
                "p_value": self.results.pvalues.to_numpy(),
            }
            | null_imposed
        ).filter(~pl.col("term").is_in(self.unreported))


@dataclass
class AnalysisResults:
    """All that an analysis found, in the report's order, and a sentence on each part that the data could not give."""

    parts: list[Estimation | Exhibit] = field(default_factory=list)
    omitted: list[str] = field(default_factory=list)
    data: dict[str, pl.DataFrame] = field(default_factory=dict)  # a row for each firm; for `results/data` alone
    title: str = ""  # of its section; by default its name
    uses: list[str] = field(default_factory=list)  # other analyses whose `data` it read, and with which it goes stale

    @property
    def estimations(self) -> list[Estimation]:
        return [part for part in self.parts if isinstance(part, Estimation)]

    @property
    def exhibits(self) -> list[Exhibit]:
        return [part for part in self.parts if isinstance(part, Exhibit)]

    def add(self, *parts: Estimation | Exhibit) -> None:
        """An exhibit without rows is left out."""
        self.parts += [part for part in parts if isinstance(part, Estimation) or not part.table.is_empty()]

    def declare_public(self) -> Self:
        """For an analysis that reads no firm's data."""
        self.parts = [replace(part, disclosure=PUBLIC) for part in self.parts]
        return self

    @contextmanager
    def attempt(self, name: str) -> Iterator[None]:
        """One part that cannot be estimated does not sink the others."""
        try:
            with solvable():
                yield
        except EstimationError as error:
            self.omitted.append(f"`{name}` is left out. {error}")


@dataclass(frozen=True)
class Analysis:
    name: str
    needs: Sequence[Sequence[str]]  # of each group of sources, at least one
    run: Callable[[Connection, Settings], AnalysisResults]
    reads: str | None = None  # the newest of its marts, which a warehouse from an earlier release may lack

    def lacks(self, loaded: set[str]) -> list[str]:
        return [" or ".join(group) for group in self.needs if not loaded.intersection(group)]


class Counted(Protocol):
    @property
    def nobs(self) -> int: ...
    @property
    def dropped(self) -> Mapping[str, int]: ...


def describe_sample(results: Counted, rows: str, before: Mapping[str, int] | None = None) -> str:
    """`rows` says what a row is, like "firm-years with shocks". `before` counts those that the estimator never saw."""
    dropped = {**(before or {}), **results.dropped}
    left_out = [f"{count:,} ({reason})" for reason, count in dropped.items() if count]
    total = results.nobs + sum(dropped.values())
    return f"{results.nobs:,} of {total:,} {rows}." + (f" Left out: {', '.join(left_out)}." if left_out else "")

"""What the user asked for, checked before any data are read."""

from dataclasses import dataclass
from math import isfinite

from tradewake.analysis.estimators.results import EstimationError

# The options that only some methods take.
OPTIONS = {
    "ols": (),
    "op": ("survival",),
    "lp": ("survival",),
    "acf": ("survival", "start"),
    "wooldridge": (),
    "gnr": ("share", "start", "firm_effects"),
}


@dataclass(frozen=True)
class Specification:
    method: str
    output: str
    free: tuple[str, ...]
    state: tuple[str, ...]
    proxy: str
    share: str | None
    survival: bool | str
    degree: int
    markov_degree: int
    triple_term: bool
    start: tuple[float, ...] | None
    firm_effects: bool = False

    def __post_init__(self) -> None:
        if self.method not in OPTIONS:
            raise EstimationError(f"There is no method {self.method!r}. Choose from {', '.join(OPTIONS)}.")
        for option in ("survival", "start", "share", "firm_effects"):
            if getattr(self, option) and option not in OPTIONS[self.method]:
                takers = ", ".join(method for method, options in OPTIONS.items() if option in options)
                raise EstimationError(f"{option}= is for {takers}, not {self.method}.")
        if self.method == "gnr" and not self.share:
            raise EstimationError("gnr needs share=, the column with the log of the proxy's cost over revenue.")
        if self.firm_effects and (self.start is not None or self.markov_degree != 1):
            raise EstimationError(
                "firm_effects=True takes no start=, and only a linear law of motion: markov_degree=1."
            )
        if self.survival not in (False, True, "prodest"):
            raise EstimationError('survival must be True, False or "prodest". Exits are read from the panel.')
        lowest = 0 if self.method == "gnr" else 1
        if self.degree not in range(lowest, 6) or self.markov_degree not in range(1, 5):
            raise EstimationError(f"degree must be {lowest} to 5, and markov_degree 1 to 4.")
        if not self.inputs or (self.method not in ("ols", "gnr") and not (self.free and self.state)):
            raise EstimationError(f"{self.method} needs inputs: name them in free= and state=.")
        if self.start is not None and (len(self.start) != len(self.inputs) or not all(map(isfinite, self.start))):
            raise EstimationError(f"start needs one number for each of {', '.join(self.inputs)}.")
        roles = list(self.columns)
        if self.method == "acf" and self.proxy in self.free:
            roles.remove(self.proxy)  # gross output, which acf estimates with a warning
        if repeated := sorted({name for name in roles if roles.count(name) > 1}):
            advice = " gnr gives the elasticity of the proxy, named only as proxy=." if self.proxy in repeated else ""
            raise EstimationError(f"{', '.join(repeated)} is named twice, and would be collinear with itself.{advice}")

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*self.free, *self.state)

    @property
    def terms(self) -> tuple[str, ...]:
        """Those that get an elasticity."""
        return (*self.inputs, self.proxy) if self.method == "gnr" else self.inputs

    @property
    def columns(self) -> tuple[str, ...]:
        proxy = () if self.method == "ols" else (self.proxy,)
        return (self.output, *self.inputs, *proxy, *([self.share] if self.share else []))

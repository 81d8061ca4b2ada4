"""The rules that results must pass to leave a data room."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from tradewake.settings.base import Section, folded


@dataclass(frozen=True)
class Rules:
    fewest_firms: int
    largest_firms: int
    largest_share: float

    @property
    def dominance(self) -> str:
        return f"the largest{' two' if self.largest_firms == 2 else ''} under {100 * self.largest_share:g}%"


PRESETS = {"bundesbank": Rules(5, 2, 0.85), "france": Rules(3, 1, 0.85), "acro": Rules(10, 2, 0.9)}


class Disclosure(Section):
    preset: Annotated[Literal["bundesbank", "france", "acro"], BeforeValidator(folded)] = "bundesbank"
    fewest_firms: int | None = Field(default=None, ge=2)
    largest_firms: int | None = Field(default=None, ge=1, le=2)
    largest_share: float | None = Field(default=None, gt=0, le=1)

    @property
    def rules(self) -> Rules:
        return replace(PRESETS[self.preset], **self.model_dump(exclude={"preset"}, exclude_none=True))

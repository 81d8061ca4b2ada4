"""[[specification]]: a regression, as data."""

from typing import Annotated, Self

from pydantic import Field, field_validator

from tradewake.settings.base import Section, Words


class Specification(Section):
    """It is `like` another one but for what it sets, or it names its `marts`, `y` and `x`."""

    name: Annotated[str, Field(max_length=80)]
    analysis: str = "venting_out"
    like: str | None = None
    marts: Words = []
    join_on: Words = []
    y: str = ""
    x: Words = []
    instruments: Words = []
    controls: Words = []
    add_controls: Words = []
    absorb: Words = []
    trends: Words = []
    clusters: Annotated[Words, Field(max_length=2)] = []
    weights: str = ""
    where: Words = []
    average_by: Words = []

    @field_validator("name")
    @classmethod
    def _plain(cls, name: str) -> str:
        if not (name[:1].isalnum() and all(letter.isalnum() or letter in "_-. " for letter in name)):
            raise ValueError("start it with a letter or a digit, and use only those, spaces and _ - .")
        return name

    def over(self, base: Self) -> Self:
        """What this one sets replaces the base's, but `add_controls` and `where` add to it."""
        merged = base.model_copy(update={name: getattr(self, name) for name in self.model_fields_set})
        added = {"controls": merged.controls + self.add_controls, "where": base.where + self.where}
        return merged.model_copy(update={**added, "add_controls": [], "like": None})

"""[[specification]]: a regression, as data."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator

from tradewake.settings.base import Section, Word, Words, folded

Title = Annotated[Word, Field(max_length=200)]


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
    method: Annotated[Literal["ols", "2sls", "liml", "gmm", "ppml"] | None, BeforeValidator(folded)] = None
    offset: str = ""
    exposure: str = ""
    sum_by: Words = []
    fill_zeros: Words = []
    max_rows: int = Field(default=20_000_000, ge=1)
    lags_within: Words = []
    title: Title = ""
    analysis_title: Title = ""
    labels: dict[str, Title] = {}

    @field_validator("name")
    @classmethod
    def _plain(cls, name: str) -> str:
        if not (name[:1].isalnum() and all(letter.isalnum() or letter in "_-. " for letter in name)):
            raise ValueError("start it with a letter or a digit, and use only those, spaces and _ - .")
        return name

    def over(self, base: Self) -> Self:
        """What this one sets replaces the base's, but `add_controls`, `where` and `labels` add to it.

        A method that takes no instruments, or no offset, does not inherit them.
        """
        merged = base.model_copy(update={name: getattr(self, name) for name in self.model_fields_set})
        added = {"controls": merged.controls + self.add_controls, "where": base.where + self.where}
        own: dict[str, object] = {"labels": base.labels | self.labels, "add_controls": [], "like": None}
        if self.method in ("ols", "ppml"):
            own["instruments"] = self.instruments
        if self.method not in (None, "ppml"):
            own |= {"offset": self.offset, "exposure": self.exposure}
        return merged.model_copy(update={**added, **own})

"""What all sections of the settings are made of."""

import json
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


def _word(value: Any) -> Any:
    return str(value).lower() if isinstance(value, bool | int | float) else value


def folded(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


Word = Annotated[str, BeforeValidator(_word)]
Words = Annotated[list[Word], BeforeValidator(listed)]
Year = Annotated[int, Field(ge=1900, le=2100)]


class Section(BaseModel):
    """Settings whose change needs no build, unless they are declared in one of the two kinds below.

    A section that has settings of several kinds inherits from a class for each.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
    former_name: ClassVar[str | None] = None  # under which this class's settings are read too

    def note_on_defaults(self, *names: str) -> str:
        """For the note of a result that these settings decide: a sentence on those left unset, after a space."""
        unset = [f"`{name}` = {json.dumps(getattr(self, name))}" for name in names if name not in self.model_fields_set]
        if not unset:
            return ""
        return (
            f" {' and '.join(unset)} {'is a default' if len(unset) == 1 else 'are defaults'}, not this study's choice."
        )

    @classmethod
    def declared_in(cls, *kinds: type["Section"]) -> list[str]:
        """The names of the settings that a direct subclass of one of `kinds` declares."""
        parts = [part for part in cls.__mro__ if issubclass(part, Section) and set(part.__bases__) <= set(kinds)]
        return [name for name in cls.model_fields if any(name in part.model_fields for part in parts)]


class IngestSection(Section):
    """Settings that decide how files are read."""


class ModelSection(Section):
    """Settings that the dbt models read, from `raw.settings`."""

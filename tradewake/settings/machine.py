"""How much of the machine a study may use."""

from pydantic import Field

from tradewake.settings.base import Section


class Machine(Section):
    memory_gb: float = Field(default=8, ge=0.5)
    threads: int | None = Field(default=None, ge=1, le=1024)
    spill: str | None = Field(default=None, min_length=1)

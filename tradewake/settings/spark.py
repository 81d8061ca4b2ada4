"""Where `tradewake build --engine spark` runs."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, field_validator

from tradewake.settings.base import Section, Word

# These decide where rows are written, or what the models' SQL means.
RESERVED = (
    "spark.master",
    "spark.remote",
    "spark.submit.deployMode",
    "spark.local.dir",
    "spark.sql.warehouse.dir",
    "spark.sql.catalogImplementation",
    "spark.sql.defaultCatalog",
    "spark.sql.ansi.enabled",
    "spark.driver.defaultJavaOptions",
)


def _dotted(options: Any) -> Any:
    """TOML reads a name with dots and no quotes as tables within tables."""
    if not isinstance(options, dict):
        return options
    flat: dict[str, Any] = {}
    for name, value in options.items():
        inner = _dotted(value)
        flat |= {f"{name}.{key}": item for key, item in inner.items()} if isinstance(inner, dict) else {name: inner}
    return flat


class Spark(Section):
    """Left out of the manifest: these name hosts and paths, and change no result."""

    master: str | None = Field(default=None, exclude=True)
    shared_folder: str | None = Field(default=None, min_length=1, exclude=True)
    options: Annotated[dict[str, Word], BeforeValidator(_dotted)] = Field(default={}, exclude=True)

    @field_validator("master")
    @classmethod
    def _known_master(cls, master: str) -> str:
        if not re.fullmatch(r"yarn|(spark|k8s)://\S+|local(\[(\*|[1-9]\d*)\])?|local-cluster\[\d+,\d+,\d+\]", master):
            raise ValueError('give "spark://HOST:PORT", "yarn" or "k8s://...", or leave it out for a local session')
        return master

    @field_validator("options")
    @classmethod
    def _free_options(cls, options: dict[str, str]) -> dict[str, str]:
        for name in options:
            if not name.startswith("spark."):
                raise ValueError(f"the names of Spark's options start with `spark.`, and `{name}` does not")
            if name in RESERVED:
                raise ValueError(f"tradewake sets `{name}` itself; remove it")
        return options

    @property
    def is_cluster(self) -> bool:
        return not (self.master or "local").startswith("local")

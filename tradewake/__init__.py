"""A warehouse for economists who study how trade shocks travel through firms."""

from os import PathLike
from typing import TYPE_CHECKING

from tradewake import former_names

if TYPE_CHECKING:
    from tradewake.api import OpenStudy

__version__ = "0.1.0"
__all__ = ["__version__"]  # `import *` must not hide Python's own `open`

former_names.install()


def open(study: str | PathLike[str]) -> "OpenStudy":
    """A built study's marts and results, as polars frames."""
    from tradewake.api import OpenStudy  # the engines load only now

    return OpenStudy(study)

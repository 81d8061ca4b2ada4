"""The sections of `tradewake.toml`. `registry.py` lists them, and `reading.py` reads and checks the file."""

from tradewake.settings.reading import TEMPLATE, encoding_warnings, read_settings
from tradewake.settings.registry import Settings

__all__ = ["TEMPLATE", "Settings", "encoding_warnings", "read_settings"]

"""The sources, by the name of their folder in `extracts/`. Each module here that has a `SOURCE` adds one."""

from importlib import import_module
from pkgutil import iter_modules

from tradewake.ingest.layout import Source


def _discover() -> dict[str, Source]:
    modules = (import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__))
    sources = (module.SOURCE for module in modules if hasattr(module, "SOURCE"))
    return {source.name: source for source in sorted(sources, key=lambda source: (-source.priority, source.name))}


SOURCES = _discover()
RAW_TABLES = {table.name: table for source in SOURCES.values() for table in source.tables}


def public_tables() -> set[str]:
    """The raw tables that only public sources fill. Any other name in the ledger is taken to hold firms' data."""
    confidential = {table.name for source in SOURCES.values() if not source.is_public for table in source.tables}
    return set(RAW_TABLES) - confidential

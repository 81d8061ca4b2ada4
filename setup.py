"""Lists the packages. pyproject.toml cannot find them, because `ingest/` and `analysis/` install inside `tradewake`."""

from setuptools import find_packages, setup

inside = find_packages(include=["ingest", "ingest.*", "analysis", "analysis.*"])
own = find_packages(include=["tradewake", "tradewake.*"])
setup(packages=[*own, *(f"tradewake.{name}" for name in inside), "tradewake.dbt"])

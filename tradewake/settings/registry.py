"""Every section of `tradewake.toml`. A new one needs its class, and a line in `Settings`."""

from typing import Annotated, Any, get_args

from pydantic import AfterValidator, BeforeValidator

from tradewake.settings.base import IngestSection, ModelSection, Section, listed
from tradewake.settings.disclosure import Disclosure
from tradewake.settings.extracts import Extract, Limits
from tradewake.settings.machine import Machine
from tradewake.settings.network import Links, Network
from tradewake.settings.reallocation import Reallocation
from tradewake.settings.shock import Shock, with_distinct_names
from tradewake.settings.spark import Spark
from tradewake.settings.specification import Specification
from tradewake.settings.spillovers import Accounts, Productivity, Spillovers
from tradewake.settings.study import Economy, Loading
from tradewake.settings.sudden_stops import SuddenStops
from tradewake.settings.venting import Venting


class Settings(Loading, Economy, Section):
    links: Links = Links()
    network: Network = Network()
    accounts: Accounts = Accounts()
    productivity: Productivity = Productivity()
    spillovers: Spillovers = Spillovers()
    venting: Venting = Venting()
    sudden_stops: SuddenStops = SuddenStops()
    reallocation: Reallocation = Reallocation()
    disclosure: Disclosure = Disclosure()
    shock: Annotated[list[Shock], BeforeValidator(listed), AfterValidator(with_distinct_names)] = []
    specification: Annotated[list[Specification], BeforeValidator(listed)] = []
    limits: Limits = Limits()
    machine: Machine = Machine()
    spark: Spark = Spark()
    extract: Annotated[list[Extract], BeforeValidator(listed)] = []

    def record(self, *, of_build: bool = False) -> dict[str, Any]:
        """As plain data, under former names of sections too. `of_build` keeps those whose change needs a build."""
        found = self.model_dump(mode="json", include=_OF_BUILD if of_build else None)
        for former, (present, names) in FORMER_SECTIONS.items():
            if part := {name: value for name, value in found.get(present, {}).items() if name in names}:
                found[former] = part
        return found


SECTIONS: dict[str, type[Section]] = {
    name: kind
    for name, field in Settings.model_fields.items()
    for kind in (field.annotation, *get_args(field.annotation))
    if isinstance(kind, type) and issubclass(kind, Section)
}
# For each former name, the section that now has its settings, and their names.
FORMER_SECTIONS = {
    part.former_name: (name, list(part.model_fields))
    for name, section in SECTIONS.items()
    for part in section.__bases__
    if issubclass(part, Section) and part.former_name
}
_OF_BUILD: dict[str, Any] = dict.fromkeys(Settings.declared_in(IngestSection, ModelSection), True) | {
    name: True if len(names) == len(section.model_fields) else set(names)
    for name, section in SECTIONS.items()
    if (names := section.declared_in(IngestSection, ModelSection))
}

"""Where things are: in a study, and in the installed package."""

import time
from dataclasses import dataclass
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the dbt project inside the package; in a checkout it is the root.
DBT_PROJECT = _PACKAGE / "dbt" if (_PACKAGE / "dbt" / "dbt_project.yml").exists() else _PACKAGE.parent
CODE_LISTS = DBT_PROJECT / "dbt_project" / "code_lists"


@dataclass(frozen=True)
class Study:
    """A study's folder."""

    root: Path

    @property
    def settings(self) -> Path:
        return self.root / "tradewake.toml"

    @property
    def extracts(self) -> Path:
        return self.root / "extracts"

    @property
    def analyses(self) -> Path:
        return self.root / "analyses"

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def results(self) -> Path:
        return self.root / "results"

    @property
    def estimates(self) -> Path:
        return self.results / "estimates.csv"

    @property
    def notes(self) -> Path:
        return self.results / "notes.json"

    @property
    def exhibits(self) -> Path:
        return self.results / "exhibits.json"

    @property
    def tables(self) -> Path:
        return self.results / "tables"

    @property
    def report(self) -> Path:
        return self.results / "report.html"

    @property
    def manifest(self) -> Path:
        return self.results / "manifest.json"

    @property
    def release(self) -> Path:
        return self.root / "release"

    @property
    def truth(self) -> Path:
        return self.root / "truth.json"

    @property
    def work(self) -> Path:
        """Locks, logs and half-built files. It is inside the study so that no confidential row goes anywhere else."""
        return self.root / ".tradewake"

    @property
    def draft(self) -> "Study":
        """Where a build makes the next warehouse."""
        return Study(self.work / "building")

    def new_replaced_folder(self) -> Path:
        """For what a build replaces and could not make again."""
        name = time.strftime("%Y-%m-%d_%H%M%S")
        while (folder := self.root / "replaced" / name).exists():
            name += "_"
        folder.mkdir(parents=True)
        return folder

"""A study's folder as a dbt project, in which tradewake's models are a package."""

import hashlib
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from tradewake.core.errors import TradewakeError
from tradewake.core.files import write_atomically
from tradewake.core.paths import DBT_PROJECT, Study
from tradewake.warehouse.own_tables import DESCRIPTION

PACKAGE, TABLES_PACKAGE = "tradewake", "tradewake_tables"
PROJECT = """\
# This study as a dbt project. tradewake wrote this file once, and it is yours to edit.
name: study
profile: study

flags:
  send_anonymous_usage_stats: false
  version_check: false
"""
PROFILE = """\
# For running dbt by hand in this folder. `tradewake build` does not read this file, and never rewrites it.
{name}:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: warehouse.duckdb
      threads: 1 # DuckDB uses every core within a query
      config_options:
        autoinstall_known_extensions: false
      settings:
        memory_limit: "{{{{ env_var('TRADEWAKE_MEMORY_LIMIT', '5.6GiB') }}}}"
        preserve_insertion_order: false
        enable_progress_bar: false
"""
# dbt's folders, and the files that it reads in each beside YAML and Markdown.
FOLDERS = {
    "model": (".sql", ".py"),
    "seed": (".csv",),
    "test": (".sql", ".csv"),
    "macro": (".sql",),
    "snapshot": (".sql",),
    "function": (".sql", ".py"),
}


def project_files(root: Path = DBT_PROJECT) -> list[Path]:
    """Those of tradewake's own dbt project."""
    found = (path for folder in ("models", "dbt_project") for path in _walk(root / folder))
    return [root / "dbt_project.yml", *sorted(path for path in found if path.suffix != ".pyc")]


def _walk(folder: Path) -> Iterator[Path]:
    """dbt passes over hidden files and editors' copies too."""
    for parent, _, names in os.walk(folder):
        yield from (Path(parent, name) for name in names if not name.startswith((".", "#", "~")))


@dataclass(frozen=True)
class StudyProject:
    study: Study

    @property
    def file(self) -> Path:
        return self.study.root / "dbt_project.yml"

    @cached_property
    def config(self) -> dict[str, Any]:
        try:
            config = yaml.safe_load(self.file.read_bytes() if self.file.exists() else PROJECT)
        except yaml.YAMLError as error:
            raise TradewakeError(f"{self.file} is not valid YAML: {error}") from None
        if not isinstance(config, dict) or "name" not in config:
            raise TradewakeError(f"{self.file} has no `name`. Give it one, or remove the file, and a build writes it.")
        if config["name"] in (PACKAGE, TABLES_PACKAGE):
            raise TradewakeError(
                f"{self.file}: a study is a dbt project of its own, so it cannot be named `{config['name']}` or lie "
                "in the root of a checkout. Change the `name`, or give the study a folder of its own."
            )
        return config

    def _folders(self, key: str, default: str) -> list[Path]:
        given = self.config.get(key, default)
        names = [str(name) for name in (given if isinstance(given, list) else [given])]
        if any("{{" in name for name in names):
            raise TradewakeError(f"{self.file}: a build must know the folders in `{key}`. Write them without Jinja.")
        return [self.study.root / name for name in names]

    @property
    def packages(self) -> Path:
        return self._folders("packages-install-path", "dbt_packages")[0]

    def _candidates(self) -> Iterator[tuple[Path, tuple[str, ...]]]:
        for kind, suffixes in FOLDERS.items():
            for folder in self._folders(f"{kind}-paths", f"{kind}s"):
                yield from ((path, (*suffixes, ".yml", ".yaml", ".md")) for path in _walk(folder))

    def relation_files(self) -> list[Path]:
        """Those of its models and seeds, which dbt names after them."""
        return [
            path
            for kind in ("model", "seed")
            for folder in self._folders(f"{kind}-paths", f"{kind}s")
            for path in _walk(folder)
            if path.suffix in FOLDERS[kind]
        ]

    @cached_property
    def files(self) -> dict[str, Path]:
        """All that the study adds to the models, by its name within the study. Empty if dbt has nothing to do."""
        found = [path for path, suffixes in self._candidates() if path.suffix in suffixes]
        if all(path.suffix == ".md" for path in found) and self.config == yaml.safe_load(PROJECT):
            return {}
        found += [path for path in (self.file, self.study.root / ".dbtignore") if path.exists()]
        for package in self.packages.glob("*/"):
            if package.name not in (PACKAGE, TABLES_PACKAGE) and not package.name.startswith("__"):
                found += [path for path in _walk(package) if path.suffix in (".sql", ".py", ".csv", ".yml", ".yaml")]
        return {self.name_of(path): path for path in sorted(found)}

    def name_of(self, path: Path) -> str:
        return Path(os.path.relpath(path, self.study.root)).as_posix()

    def _contents(self) -> Iterator[tuple[str, bytes]]:
        for name, path in self.files.items():
            try:
                yield name, path.read_bytes()
            except OSError as error:
                raise TradewakeError(f"{path} cannot be read: {error.strerror}. Mend or remove it.") from None

    def hashes(self) -> dict[str, str]:
        """The project's file counts only once it is edited, so that writing it changes nothing."""
        return {name: hashlib.sha256(text).hexdigest() for name, text in self._contents() if text != PROJECT.encode()}

    @cached_property
    def variables(self) -> dict[str, str]:
        """What its files read with `env_var`."""
        pattern = re.compile(rb"""env_var\(\s*['"](\w+)""")
        names = sorted({found.decode() for _, text in self._contents() for found in pattern.findall(text)})
        return {name: os.environ[name] for name in names if name in os.environ}

    def misnamed_files(self) -> list[str]:
        """Warnings of files that look like dbt's, and that it passes over."""
        return [
            f"{self.name_of(path)}: dbt passes it over, because its ending is not in lower case. Rename it."
            for path, suffixes in self._candidates()
            if path.suffix not in suffixes and path.suffix.lower() in suffixes
        ]

    def write(self, tables: Sequence[str]) -> list[str]:
        """Add what dbt needs to run in the folder. Returns a warning if the user had edited the copy of our models."""
        profile = PROFILE.format(name=self.config.get("profile", "study"))
        for path, text in ((self.file, PROJECT), (self.study.root / "profiles.yml", profile)):
            if not os.path.lexists(path):
                write_atomically(path, text)
        described = [{"name": name, "description": DESCRIPTION} for name in tables]
        for name, content in {
            "dbt_project.yml": {"name": TABLES_PACKAGE},
            "models/tables.yml": {"sources": [{"name": "tables", "tables": described}]},
        }.items():
            path, text = self.packages / TABLES_PACKAGE / name, f"# Every build writes this.\n{yaml.dump(content)}"
            if not path.exists() or path.read_bytes() != text.encode():
                write_atomically(path, text)
        # What dbt parsed when it was run by hand in another place would have it load that place's seeds.
        parsed = self.study.root / "target" / "partial_parse.msgpack"
        if parsed.exists() and os.fsencode(self.packages.resolve() / PACKAGE) not in parsed.read_bytes():
            parsed.unlink()
        return self._copy_package()

    def _copy_package(self) -> list[str]:
        """A copy and no link, so that the folder can be moved, zipped or used on Windows."""
        package, warnings = self.packages / PACKAGE, []
        if package.is_symlink():  # the user's own, from `dbt deps`
            return []
        wanted, stamp = _read(DBT_PROJECT, project_files()), package / ".digest"
        present = _read(package, project_files(package)) if (package / "dbt_project.yml").exists() else {}
        if present == wanted:
            return []
        if present and not (stamp.exists() and stamp.read_text() == _digest(present)):
            kept = package.rename(self.study.new_replaced_folder() / PACKAGE)
            warnings.append(
                f"{self.name_of(package)} was edited, but is only a copy of tradewake's models, which a build renews. "
                f"The edited copy is now {self.name_of(kept)}. Put a changed model in models/, under a new name."
            )
        draft = self.packages / f"__{PACKAGE}"  # dbt passes such a folder over
        for folder in (draft, package):
            shutil.rmtree(folder, ignore_errors=True)
        for name, content in {**wanted, stamp.name: _digest(wanted).encode()}.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).write_bytes(content)
        draft.rename(package)
        return warnings


def _read(root: Path, paths: Iterable[Path]) -> dict[str, bytes]:
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}


def _digest(contents: Mapping[str, bytes]) -> str:
    return hashlib.sha256(b"".join(name.encode() + contents[name] for name in sorted(contents))).hexdigest()

"""The folders that hold copies of confidential rows while Spark runs."""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.settings import Settings
from tradewake.warehouse.resources import spill_folder

PLAIN = re.compile(r"[\w/\\:.+@-]+", re.ASCII)  # Spark reads a path now as a URL, now as a pattern, now as a list


@dataclass(frozen=True)
class Scratch:
    shared: Path  # Parquet files, which the driver and every executor read and write
    local: Path  # the driver's shuffles and temporary files

    def table(self, schema: str, name: str) -> Path:
        """Where Spark's catalog puts it."""
        return self.shared / f"{schema}.db" / name


@contextmanager
def open_scratch(study: Study, draft: Path, settings: Settings) -> Iterator[Scratch]:
    # Named after the study, so that the next build removes what a killed one left.
    name = f"tradewake-{hashlib.sha256(os.fsencode(study.root.resolve())).hexdigest()[:12]}-spark"
    shared = check_shared_folder(study, settings)
    local = spill_folder(study, settings.machine, name + "-spill") if settings.machine.spill else draft / "spark-spill"
    with ExitStack() as stack:
        yield Scratch(
            stack.enter_context(_emptied(shared / name if shared else draft / "spark")),
            stack.enter_context(_emptied(local)),
        )


def check_shared_folder(study: Study, settings: Settings) -> Path | None:
    if settings.spark.shared_folder is None:
        if settings.spark.is_cluster:
            raise TradewakeError(
                f"{study.settings}: a cluster needs `shared_folder` under [spark]: a folder that this machine and "
                "every executor can write to, under the same path. Confidential rows lie there during a build."
            )
        return None
    folder = Path(os.path.normpath(study.root.absolute() / Path(settings.spark.shared_folder).expanduser()))
    if not (os.path.isdir(folder) and os.access(folder, os.W_OK)):  # noqa: PTH112, which may raise
        raise TradewakeError(
            f"{study.settings}: `shared_folder` is {settings.spark.shared_folder}, which is no folder that you can "
            "write to. It must be mounted on this machine."
        )
    if settings.spark.is_cluster and not PLAIN.fullmatch(str(folder)):
        raise TradewakeError(
            f"{study.settings}: Spark would misread {folder}. "
            "Give `shared_folder` a path of only letters from A to Z, digits, dots, - and _."
        )
    return folder


@contextmanager
def _emptied(folder: Path) -> Iterator[Path]:
    """A new folder, closed to other users and removed afterwards, under a name that Spark reads rightly."""
    folder = folder.absolute()
    shutil.rmtree(folder, ignore_errors=True)
    try:
        folder.mkdir()
        folder.chmod(folder.stat().st_mode & 0o7000 | 0o770)  # executors may run as another user of the group
    except OSError as error:
        raise TradewakeError(f"{folder} cannot be made anew: {error.strerror}. Remove it, or free the disk.") from None
    try:
        if PLAIN.fullmatch(str(folder)):
            yield folder
        else:
            with tempfile.TemporaryDirectory() as elsewhere:  # it holds a link, and no row
                (link := Path(elsewhere, "link")).symlink_to(folder, target_is_directory=True)
                yield link
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        raise TradewakeError(f"{folder} holds confidential rows, and could not be removed. Remove it and build again.")

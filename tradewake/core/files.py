"""Replacing files whole, also on Windows, which neither replaces nor removes a file that is open."""

import os
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from tradewake.core import interrupts
from tradewake.core.errors import TradewakeError

# Seconds between tries. A virus scanner or the search indexer holds each new file for a moment.
PAUSES = (0.05, 0.1, 0.25, 0.5, 1, 2) if sys.platform == "win32" else ()


def retry_while_locked(action: Callable[[], object]) -> None:
    for pause in PAUSES:
        with suppress(PermissionError):
            action()
            return
        time.sleep(pause)
    action()


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """A draft to write and close, which then takes the place of `path`. A reader never finds part of a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        yield draft
        try:
            retry_while_locked(lambda: draft.replace(path))
        except PermissionError:
            raise TradewakeError(
                f"{path} cannot be replaced. Close the programs that have it open, such as Excel, and try again."
            ) from None
    finally:
        with suppress(OSError):  # it would hide the first error
            draft.unlink()


def write_atomically(path: Path, content: str | bytes) -> None:
    """A reader finds the old file or the new one, never part of one."""
    with atomic_write(path) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)


def write_together(files: Mapping[Path, str | bytes]) -> None:
    """All are written before the first takes its place, so neither a full disk nor Ctrl-C leaves old beside new."""
    with interrupts.postponed(), ExitStack() as drafts:
        for path, content in reversed(list(files.items())):  # the stack replaces them in the given order
            drafts.enter_context(atomic_write(path)).write_bytes(
                content.encode() if isinstance(content, str) else content
            )


def require_writable(folder: Path) -> None:
    """Before long work whose results go into this folder, which need not exist yet."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not os.access(nearest, os.W_OK):
        raise TradewakeError(
            f"{nearest} is read-only for you. Get the right to write there, or work on a copy of the study."
        )

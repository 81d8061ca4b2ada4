"""The files in a study's `extracts/`, and the settings that apply to each."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from tradewake.core.errors import TradewakeError, did_you_mean
from tradewake.ingest.blocks import check_blocks, check_shared
from tradewake.ingest.layout import Source
from tradewake.ingest.sources import SOURCES
from tradewake.settings import Settings
from tradewake.settings.extracts import Extract

_HIDDEN = re.compile(
    r"(?i)\.|~\$|__MACOSX$|_SUCCESS$|_(common_)?metadata$|(thumbs\.db|desktop\.ini)$|.*(\.lock|\.lck|~)$"
)
_DOCUMENT = re.compile(r"(?i).*\.(pdf|docx?|pptx?|png|jpe?g)$")
_NOTES = re.compile(r"(?i)(read_?me|licen[cs]e)|.*\.(md|do|py|r|sas|sps|log)$")


@dataclass(frozen=True)
class ExtractFile:
    source: Source
    name: str  # below extracts/, with forward slashes
    path: Path
    blocks: Sequence[Extract]  # one, unless each reads its own sheet or columns
    sha256: str
    is_data: bool


def _matches(patterns: Sequence[str], name: str) -> bool:
    """A pattern fits a file's name or, if it has a slash, any stretch of its path. Brackets may be literal."""
    parts = unicodedata.normalize("NFC", name).lower().split("/")
    for pattern in patterns:
        pattern = (
            unicodedata.normalize("NFC", pattern)
            .lower()
            .replace("\\", "/")
            .removeprefix("./")
            .removeprefix("extracts/")
        )
        for form in (pattern, pattern.replace("[", "[[]")):
            wanted = form.rstrip("/").replace("**/", "").split("/")
            for start in range(len(parts) - len(wanted) + 1):
                stretch = parts[start : start + len(wanted)]
                if "**/" in form:  # any depth between the folders and the file
                    stretch[-1] = parts[-1]
                is_whole = "/" in form or start == len(parts) - 1
                if is_whole and all(map(fnmatchcase, stretch, wanted)):
                    return True
    return False


def _is_hidden(name: str) -> bool:
    return any(_HIDDEN.match(part) for part in name.split("/") if part not in (".", ".."))


def is_data(name: str, ignore: Sequence[str] = ()) -> bool:
    """False for what is not even opened: hidden files, documents, and what the user told us to ignore."""
    return not (_is_hidden(name) or _DOCUMENT.match(name) or _matches(ignore, name))


def is_companion(source: Source, name: str) -> bool:
    """Notes, scripts and publishers' code lists. They are passed over unless they hold the source's data."""
    base = PurePosixPath(name).name
    return bool(_NOTES.match(base) or re.match(f"(?i){source.companions}", base))


def _walk(folder: Path) -> Iterator[Path]:
    def unreadable(error: OSError) -> None:
        raise error

    seen = set()
    for parent, folders, files in os.walk(folder, followlinks=True, onerror=unreadable):
        seen.add(Path(parent).resolve())
        folders[:] = [f for f in sorted(folders) if not _is_hidden(f) and Path(parent, f).resolve() not in seen]
        yield from (Path(parent, file) for file in files if not _is_hidden(file))


def data_files(folder: Path, ignore: Sequence[str]) -> dict[str, Path]:
    """By name, without opening any: the sources' files, but for what is likely to be passed over."""
    paths = {path.relative_to(folder).as_posix(): path for path in (_walk(folder) if folder.is_dir() else [])}
    return {
        name: path
        for name, path in sorted(paths.items())
        if (source := SOURCES.get(name.partition("/")[0].lower())) and is_data(name, ignore) and path.exists()
        if not is_companion(source, name)
    }


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _natural(name: str) -> list[str]:
    """Later files win where they overlap, and to a person v10 is later than v9."""
    return [part.zfill(20) if part.isdigit() else part.lower() for part in re.split(r"(\d+)", name)] + [name]


def blocks_for(settings: Settings, source: Source, name: str) -> list[Extract]:
    blocks = [block for block in settings.extract if block.source == source.name and _matches(block.files, name)]
    check_shared(blocks, source, name)
    return blocks or [Extract(source=source.name)]


def list_extracts(folder: Path, settings: Settings) -> list[ExtractFile]:
    """Every file, in the order in which later ones win."""
    check_blocks(settings)
    paths = {path.relative_to(folder).as_posix(): path for path in (_walk(folder) if folder.is_dir() else [])}
    files = []
    for name in sorted(paths, key=_natural):
        if re.search("[\ud800-\udfff]", name):  # how Python holds bytes that it cannot decode
            raise TradewakeError(f"extracts/{name}: its name is not in this system's encoding. Rename it.")
        top, _, below = name.partition("/")
        source = SOURCES.get(top.lower()) if below else None
        if source is None:
            if not is_data(name, settings.ignore) or _NOTES.match(paths[name].name):
                continue
            raise TradewakeError(
                f"extracts/{name} is in no source's folder.{did_you_mean(top, SOURCES)} "
                f"Move it into one of {', '.join(SOURCES)}, or list it under `ignore` in tradewake.toml."
            )
        wanted = is_data(name, settings.ignore) and not (source.is_open and _NOTES.match(paths[name].name))
        digest = sha256_of(paths[name]) if wanted else ""
        files.append(ExtractFile(source, name, paths[name], blocks_for(settings, source, name), digest, wanted))
    return files

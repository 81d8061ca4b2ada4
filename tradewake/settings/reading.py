"""A study's settings: `tradewake.toml`, read and checked."""

import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from tradewake.core.encoding import decode, is_guess, of_bytes
from tradewake.core.errors import TradewakeError, did_you_mean
from tradewake.settings.country_tables import with_country_tables
from tradewake.settings.registry import FORMER_SECTIONS, SECTIONS, Settings

TEMPLATE = Path(__file__).with_name("template.toml")


def read_settings(path: Path) -> Settings:
    if not path.is_file():
        raise TradewakeError(f"{path} does not exist. Start a study there with `tradewake init`, or check the path.")
    text = decode(path.read_bytes()).replace("\r\n", "\n").replace("\r", "\n")
    text = unicodedata.normalize("NFC", text).replace("\u00a0", " ")  # as the reader does with cells
    try:
        return Settings.model_validate(with_country_tables(path, _under_present_names(path, tomllib.loads(text))))
    except tomllib.TOMLDecodeError as error:
        raise TradewakeError(
            f'{path}: {error}. Write each setting once, as `name = value`, with text in straight quotes ("CHL") '
            "and a point in numbers (0.01)."
        ) from None
    except ValidationError as error:
        raise TradewakeError("\n".join(_explain(path, text, fault) for fault in error.errors())) from None


def _under_present_names(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    for former, (present, _) in FORMER_SECTIONS.items():
        if isinstance(given.get(former), dict) and isinstance(given.setdefault(present, {}), dict):
            if twice := sorted(given[former].keys() & given[present].keys()):
                raise TradewakeError(
                    f"{path}: `{twice[0]}` is set under [{present}] and under [{former}], which are two names of one "
                    "section. Keep one."
                )
            given[present] |= given.pop(former)
    return given


def encoding_warnings(path: Path, settings: Settings) -> list[str]:
    """A word read in the wrong code page would match nothing in the files."""
    encoding = of_bytes(path.read_bytes())
    accented = re.findall(r'[^"]*[^\x00-\x7f][^"]*', settings.model_dump_json())
    if not (accented and is_guess(encoding)):
        return []
    return [f"{path.name} was read as {encoding}, which gives '{accented[0]}'. If that is wrong, save it as UTF-8."]


def _explain(path: Path, text: str, fault: Any) -> str:
    place = fault["loc"]
    key = [part for part in place if isinstance(part, str)][-1]
    where = f"{path}{_line(text, place)}"
    if fault["type"] == "missing":
        return f"{where}: this [[{place[0]}]] block has no `{key}`. Add it."
    if fault["type"] != "extra_forbidden":
        reason = fault["msg"].removeprefix("Value error, ")
        if len(place) == 1 and isinstance(fault["input"], list) and key in SECTIONS:  # the blocks as a whole
            return f"{where}: [[{key}]]: {reason}."
        return f"{where}: `{key}` cannot be {fault['input']!r}: {reason[0].lower()}{reason[1:]}."
    if len(place) > 1 and key in Settings.model_fields:
        return f"{where}: `{key}` is a setting of the whole study. Move it above the first line in [brackets]."
    for name, section in SECTIONS.items():
        if key in section.model_fields and not {name, place[0]} & {"extract", "specification", "shock"}:
            return f"{where}: `{key}` belongs under a line that reads [{name}]. Move it there."
    known = (Settings if len(place) == 1 else SECTIONS[place[0]]).model_fields
    return f"{where}: unknown setting `{key}`.{did_you_mean(key, known)} The settings here are: {', '.join(known)}."


def _line(text: str, place: tuple[str | int, ...]) -> str:
    """The line on which a key stands; tomllib does not keep it."""
    start = 0
    if len(place) > 1 and isinstance(place[1], int):
        blocks = [block.start() for block in re.finditer(rf"(?m)^[ \t]*\[+ *{place[0]} *\]", text)]
        start = blocks[place[1]] if place[1] < len(blocks) else 0
        place = place[2:] or place
    key = re.escape(str(place[1] if place[0] in SECTIONS and len(place) > 1 else place[0]))
    found = re.compile(rf"(?m)^[ \t\[\"']*{key}\b").search(text, start)
    return f", line {text.count(chr(10), 0, found.start() if found else start) + 1}"

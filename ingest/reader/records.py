"""JSON: an array of records, one record a line, or an API's answer with the records inside."""

import json
from pathlib import Path

from tradewake.core.encoding import decode, detect
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import file_literal, literal
from tradewake.ingest.reader import sdmx
from tradewake.ingest.reader.frames import TableSheet
from tradewake.ingest.reader.sheet import Context, Sheet

IN_MEMORY = 1 << 28  # an API's answer is smaller than this; a larger file is streamed as it is


def json_sheet(context: Context, file: str, path: Path) -> Sheet:
    if path.stat().st_size < IN_MEMORY or detect(path) != "utf-8":
        path = _unwrapped(context, file, path)
    reader = f"read_json_objects({file_literal(path)}, format = 'auto', hive_partitioning = false)"
    keys = f"select unnest(json_keys(json)) as name, generate_subscripts(json_keys(json), 1) as place from {reader}"
    found = context.connection.execute(f"select name from ({keys}) group by name order by min(place), name").fetchall()
    names = [name for (name,) in found]
    if not names:
        raise TradewakeError(
            f"{file}: it holds no records, so the download found nothing. Repeat it or remove the file."
        )
    pointers = ", ".join(literal("/" + name.replace("~", "~0").replace("/", "~1")) for name in names)
    cells = ", ".join(f"cells[{i + 1}] as c{i}" for i in range(len(names)))
    query = f"""select line, {cells} from (
        select row_number() over () as line, json_extract_string(json, [{pointers}]) as cells from {reader})"""
    return TableSheet(context, file, "", form="JSON", query=query, names=names)


def _unwrapped(context: Context, file: str, path: Path) -> Path:
    """The records alone, in UTF-8."""
    text = decode(path.read_bytes())
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":  # which is how one record a line looks
            raise TradewakeError(
                f"{file}, line {error.lineno}: its JSON is broken ({error.msg}). If it was cut off, fetch it again."
            ) from None
    else:
        if isinstance(content, dict):
            if complaint := content.get("error") or content.get("errorMessage"):
                raise TradewakeError(f"{file}: it holds an error message, not data: {complaint!r}. Download it again.")
            lists = [value for value in content.values() if isinstance(value, list)]
            inside = content.get("data", content.get("dataset", lists[0] if len(lists) == 1 else [content]))
            text = json.dumps(sdmx.records(file, content) if sdmx.is_sdmx(content) else inside)
    target = context.scratch_file(".json")
    target.write_text(text, encoding="utf-8")
    return target

"""Which encoding a text file is in."""

import codecs
import re
from collections.abc import Iterable
from pathlib import Path

from charset_normalizer import from_bytes

BLOCK = 1 << 22
WESTERN = "cp1252"
MIXED = "utf-8-sig"  # our name for UTF-8 with stray Western bytes, as where files from two systems were joined
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "gb18030", "cp932", "cp949", "cp950")


def _as_latin1(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error("as-latin1", _as_latin1)


def on_errors(encoding: str) -> str:
    """Windows-1252 leaves five bytes undefined, which Latin-1 defines. Other encodings must fit exactly."""
    return "as-latin1" if encoding in (WESTERN, MIXED) else "strict"


def marked(start: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 give away."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:4096:2], start[1:4096:2]
    if odd.count(0) > len(odd) / 3 and even.count(0) < len(even) / 10:
        return "utf-16-le"
    if even.count(0) > len(even) / 3 and odd.count(0) < len(odd) / 10:
        return "utf-16-be"
    return None


def _first_not_utf8(blocks: Iterable[bytes]) -> bytes | None:
    decoder = codecs.getincrementaldecoder("utf-8")()
    for block in blocks:
        try:
            decoder.decode(block)
        except UnicodeDecodeError:
            return block
    return None


def detect(path: Path, words: Iterable[str] = (), *, whole: bool = False) -> str:
    """The file's encoding, judged by its start or by all of it.

    Nothing marks a code page. `words` are what the settings say the file holds: the code page in which they occur is
    the file's. Without that evidence the answer is a guess, of which the user is warned where it matters.
    """
    with path.open("rb") as file:
        start = file.read(BLOCK)
        if encoding := marked(start):
            return encoding
        file.seek(0)
        odd = _first_not_utf8(iter(lambda: file.read(BLOCK), b"") if whole else [start])
    if odd is None:
        return "utf-8"
    sample = start if odd == start else start + odd
    telling = [word for word in words if not word.isascii()]
    found = {page: sum(word.encode(page, "xmlcharrefreplace") in sample for word in telling) for page in _CODE_PAGES}
    return max(found, key=found.__getitem__) if any(found.values()) else _guess(sample)


def _guess(sample: bytes) -> str:
    text = sample.decode("utf-8", errors="replace")
    broken = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", errors="ignore")) >= 2 * broken:
        return MIXED
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(map(len, runs)) < 2.5 * len(runs):  # Western accents stand alone; other scripts fill whole words
        return WESTERN
    words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff ]*", sample)[:5000])
    best = from_bytes(words, cp_isolation=list(_CODE_PAGES)).best()
    return best.encoding if best else WESTERN


def of_bytes(content: bytes) -> str:
    return marked(content) or (_guess(content) if _first_not_utf8([content + b" "]) else "utf-8")


def is_guess(encoding: str) -> bool:
    return encoding == MIXED or not encoding.startswith("utf")


def decode(content: bytes) -> str:
    """A small file's text, whatever editor saved it."""
    return content.decode(of_bytes(content), "as-latin1").lstrip("\ufeff")

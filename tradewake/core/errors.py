"""Failures that the command line shows as a message, without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class TradewakeError(Exception):
    """Something the user can put right. The text names the file, the place and the remedy."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or nothing."""
    near = get_close_matches(word.lower(), list(known), n=1)
    return f" Did you mean `{near[0]}`?" if near else ""

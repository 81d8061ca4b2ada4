"""What the commands print. Text from users' files is never read as markup, nor as terminal codes."""

import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from tradewake.core import interrupts

SECONDS_BETWEEN_LINES = 5  # of progress, where it goes to a log


def _plain(text: object) -> str:
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", str(text)).encode(errors="replace").decode()


def say(text: str = "", *, style: str = "", stderr: bool = False) -> None:
    Console(stderr=stderr, soft_wrap=True).print(Text(_plain(text), style=style))


def warn(warnings: Iterable[str], *, stderr: bool = False) -> None:
    for warning in warnings:
        say(f"Warning: {warning}", style="yellow", stderr=stderr)


def _rounded(value: float) -> str:
    """Four significant digits, and all those before the point."""
    if isinstance(value, int):
        return f"{value:,}"
    return f"{value:,.0f}" if abs(value) >= 999.95 else f"{value:z#.4g}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]], *, exact: bool = False) -> None:
    """Numbers stand to the right. Unless `exact`, each is rounded by its own size."""

    def cell(value: object) -> Text:
        if not exact and isinstance(value, int | float):
            return Text(_rounded(value))
        return Text(_plain(("NULL" if exact else "") if value is None else value))

    body = list(rows)
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for i, name in enumerate(header):
        numeric = any(isinstance(row[i], int | float) for row in body)
        grid.add_column(Text(_plain(name)), justify="right" if numeric else "left", no_wrap=True)
    for row in body:
        grid.add_row(*map(cell, row))
    Console(width=100_000).print(grid)  # a long line is better than a number cut short


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A function to call with the current step."""
    console = Console(stderr=True)
    if console.is_terminal:
        with console.status("") as status:

            def show(step: str) -> None:
                interrupts.stop_if_pressed()
                status.update(Text(_plain(step)))

            yield show
        return
    last = -float("inf")

    def log(step: str) -> None:
        nonlocal last
        interrupts.stop_if_pressed()
        if time.monotonic() - last > SECONDS_BETWEEN_LINES:
            say(f"{step} ...", stderr=True)
            last = time.monotonic()

    yield log

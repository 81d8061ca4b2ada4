"""The command line. Nothing slow is imported before `main` watches for Ctrl-C."""

import signal
import sys
from typing import Any

from tradewake.core import interrupts

__all__ = ["app", "main"]


def main() -> None:
    interrupts.watch()
    try:
        try:
            from tradewake.cli.commands import run

            run()
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # only Python's own clearing up is left
    except BaseException:
        if not interrupts.was_pressed():
            raise
    if interrupts.was_pressed():
        print("Interrupted.", file=sys.stderr)
        sys.exit(interrupts.EXIT_STATUS)


def __getattr__(name: str) -> Any:
    if name != "app":
        raise AttributeError(name)
    from tradewake.cli.commands import app

    return app

"""Ctrl-C in a command. Libraries turn it into errors of their own, or swallow it, so the key itself is remembered."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from weakref import WeakSet

EXIT_STATUS = 130
_pressed = _postponed = False
_connections: WeakSet[Any] = WeakSet()


def watch() -> None:
    """Call it before polars is imported, which then passes the signal on."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # a shell's background job ignores it
        signal.signal(signal.SIGINT, _on_signal)
        sys.unraisablehook = _on_unraisable


def watch_queries(connection: Any) -> None:
    """DuckDB returns at Ctrl-C, but another of its threads can go on with the query, and closing waits for that."""
    _connections.add(connection)


def _on_signal(number: int, frame: object) -> None:
    global _pressed
    _pressed = True
    if not _postponed:
        for connection in list(_connections):
            with suppress(Exception):  # it is closed
                connection.interrupt()
        raise KeyboardInterrupt


def _on_unraisable(unraisable: "sys.UnraisableHookArgs") -> None:
    """In a finaliser or a callback from C, Python would print the interrupt and go on."""
    if not _pressed:
        sys.__unraisablehook__(unraisable)
    elif issubclass(unraisable.exc_type, KeyboardInterrupt):
        again = threading.Timer(0.05, _thread.interrupt_main)
        again.daemon = True
        again.start()


def was_pressed() -> bool:
    return _pressed


def forget() -> None:
    """For a prompt, where Ctrl-C ends only the query."""
    global _pressed
    _pressed = False


def stop_if_pressed() -> None:
    if _pressed:
        raise KeyboardInterrupt


@contextmanager
def postponed() -> Iterator[None]:
    """For a few quick steps that must be taken all or not at all."""
    global _postponed
    stop_if_pressed()
    before, _postponed = _postponed, True
    try:
        yield
    finally:
        _postponed = before
    stop_if_pressed()

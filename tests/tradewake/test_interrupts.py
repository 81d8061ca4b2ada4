"""Ctrl-C gives exit status 130 and no traceback, whatever a library makes of it."""

import signal
import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.slow

SCRIPT = """
import os, signal, sys, threading, time
from pathlib import Path
from tradewake.cli import commands, main
from tradewake.core import terminal
from tradewake.core.errors import TradewakeError

def press():
    signal.raise_signal(signal.SIGINT)

@commands.app.command()
def work():
{}
    print("It went on.")

main()
"""
WAYS = {
    "in Python": "press()",
    "in a query": """
        from tradewake.core.sql import connect
        connection = connect()
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        connection.execute("select sum(hash(range)) from range(10000000000000)")""",
    "taken for a damaged file": """
        try:
            press()
        except BaseException:
            raise TradewakeError("It is damaged.") from None""",
    "swallowed": """
        with terminal.progress() as progress:
            try:
                press()
            except BaseException:
                progress("The next step")""",
    "in a finaliser": """
        type("Thing", (), {"__del__": lambda self: press()})()
        for _ in range(6000):
            time.sleep(0.01)""",
    "between two files": """
        from tradewake.core.files import write_together
        replace = Path.replace
        Path.replace = lambda *paths: (replace(*paths), press())
        write_together({Path("a"): "", Path("b"): ""})""",
}


@pytest.mark.parametrize("way", WAYS)
def test_ctrl_c_ends_a_command_quietly(way, tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT.format(textwrap.indent(textwrap.dedent(WAYS[way]), "    ")), "work"],
        capture_output=True,
        text=True,
        cwd=tmp_path,
        timeout=60,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it as ignored
    )
    assert (done.returncode, done.stdout, done.stderr.strip()) == (130, "", "Interrupted.")
    assert sorted(path.name for path in tmp_path.iterdir()) == (["a", "b"] if way == "between two files" else [])

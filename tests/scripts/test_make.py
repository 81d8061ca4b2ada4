"""`make` takes a Python that works, or says which it needs."""

import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.specifiers import SpecifierSet

from tests.support import ROOT

MAKE = shutil.which("make")
pytestmark = pytest.mark.skipif(not MAKE, reason="make is not installed")
# It answers for its version, and ends the install at its first step.
STAND_IN = """#!/bin/sh
[ "$1" = -c ] && exec {python} -S -c "import sys; sys.version_info = (3, {minor}, 1); $2"
echo "chose 3.{minor}" >&2; exit 1
"""


def install(folder, **minors):
    for name in ("Makefile", "pyproject.toml", "requirements.lock"):
        shutil.copy(ROOT / name, folder)
    for name, minor in minors.items():
        (folder / name).write_text(STAND_IN.format(python=sys.executable, minor=minor))
        (folder / name).chmod(0o755)
    return subprocess.run(
        [MAKE, "install"], cwd=folder, env={"PATH": str(folder)}, capture_output=True, text=True
    ).stderr


@pytest.mark.parametrize("minor", [10, 11, 13, 14])
def test_make_and_the_package_allow_the_same_versions(minor, tmp_path):
    allowed = SpecifierSet(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"])
    wanted = f"chose 3.{minor}" if f"3.{minor}.1" in allowed else "needs Python 3.11, 3.12 or 3.13"
    assert wanted in install(tmp_path, python3=minor)


def test_make_passes_over_a_python_that_is_too_new(tmp_path):
    assert "chose 3.12" in install(tmp_path, **{"python3": 14, "python3.12": 12})

"""On a made-up index of tiny wheels. The real bundle takes minutes."""

import hashlib
import zipfile

import pytest

from scripts import bundle

pytestmark = pytest.mark.slow

LOCK = "engine==1.0\nspeedup==1.0\ntzdata==1.0 ; sys_platform == 'win32'\npexpect==1.0\npytest==1.0\n"


def wheel(folder, name, *needs, version="1.0", tag="py3-none-any"):
    folder.mkdir(exist_ok=True)
    with zipfile.ZipFile(folder / f"{name}-{version}-{tag}.whl", "w") as archive:
        lines = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}"]
        archive.writestr(
            f"{name}-{version}.dist-info/METADATA", "\n".join(lines + [f"Requires-Dist: {n}" for n in needs])
        )
        archive.writestr(f"{name}-{version}.dist-info/WHEEL", f"Wheel-Version: 1.0\nTag: {tag}\n")


def test_a_bundle_for_windows_has_what_windows_needs_at_the_locked_versions(tmp_path, monkeypatch):
    index, wheels = tmp_path / "index", tmp_path / "wheels"
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(index))
    wheel(wheels, "tradewake", "engine[fast]", "pytest ; extra == 'dev'")
    needs = ("tzdata ; sys_platform == 'win32'", "pexpect ; os_name == 'posix'", "speedup ; extra == 'fast'")
    for version, tag in (("1.0", "win_amd64"), ("2.0", "win_amd64"), ("1.0", "manylinux2014_x86_64")):
        wheel(index, "engine", *needs, version=version, tag=f"cp312-cp312-{tag}")
    for name in ("tzdata", "pexpect", "speedup", "pytest"):
        wheel(index, name)
    bundle.complete(wheels, LOCK, ["win_amd64"], "3.12")
    bundle.describe(tmp_path, ["win_amd64"], "3.12")
    assert list(bundle.wheels_in(wheels)) == ["engine", "speedup", "tradewake", "tzdata"]
    digest = hashlib.sha256((wheels / "engine-1.0-cp312-cp312-win_amd64.whl").read_bytes()).hexdigest()
    assert f"engine==1.0 --hash=sha256:{digest}\n" in (tmp_path / "requirements.txt").read_text()
    assert "py -3.12 -m venv" in (tmp_path / "INSTALL.txt").read_text()


def test_an_unpinned_package_and_an_unknown_system_are_refused(tmp_path):
    wheel(tmp_path, "tradewake", "novelty")
    with pytest.raises(SystemExit, match="lacks novelty"):
        bundle.complete(tmp_path, LOCK, [], "3.11")
    with pytest.raises(SystemExit, match="like win_amd64"):
        bundle.markers(["amiga"], "3.11")

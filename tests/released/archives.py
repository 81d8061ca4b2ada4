"""The studies that earlier releases wrote."""

import tarfile
from pathlib import Path

from tradewake.core.paths import Study


def unpack(name, folder):
    with tarfile.open(Path(__file__).with_name(f"{name}.tar.xz")) as archive:
        archive.extractall(folder, filter="data")
    return Study(next(folder.rglob("tradewake.toml")).parent)

"""A build keeps to the memory, threads and spill folder of its settings."""

import random
from collections import Counter

import pytest

from tests.support import built, make_study, query
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import connect, scalar
from tradewake.settings.machine import Machine
from tradewake.warehouse.build import build
from tradewake.warehouse.resources import apply_resource_limits

pytestmark = pytest.mark.slow

LIMITS = "select current_setting('memory_limit'), current_setting('threads'), current_setting('temp_directory')"


def test_a_build_and_its_readers_take_the_settings(tmp_path):
    (spill := tmp_path / "it's fast").mkdir()
    (spill / "theirs.txt").touch()
    draw, wanted = random.Random(0), Counter()
    rows = [
        (draw.randrange(2001, 2005), f"0{draw.randrange(30)}", f"x{draw.randrange(30)}", n + 1) for n in range(3000)
    ]
    for *link, value in rows:
        wanted[*link] += value
    text = "year,seller_id,buyer_id,value\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    settings = """[machine]\nmemory_gb = 1\nthreads = 1\nspill = "../it's fast" """
    study = built(tmp_path / "study", {"firm_to_firm/shuffled years.csv": text}, settings)
    assert {tuple(link): value for *link, value in query(study, "from firm_links")} == wanted
    ((memory, threads, folder),) = query(study, LIMITS)
    assert (memory, threads) == ("716.0 MiB", 1) and "it's fast" in folder
    assert list(spill.iterdir()) == [spill / "theirs.txt"]

    study.settings.write_text("[machine]\nmemory_gb = 2")
    assert not build(study)


def test_what_outgrows_the_memory_spills(tmp_path):
    with connect() as connection:
        apply_resource_limits(connection, Machine(memory_gb=0.5), tmp_path / "spill")
        connection.execute("create temp table wide as select hash(range), hash(-range), random() from range(20000000)")
        assert scalar(connection, "select count(*) from wide") == 20_000_000
        assert list((tmp_path / "spill").iterdir())
    assert not (tmp_path / "spill").exists()


def test_a_spill_folder_must_exist(tmp_path):
    with pytest.raises(TradewakeError, match=r"`spill` is .*nowhere, which is no folder"):
        build(make_study(tmp_path, {}, '[machine]\nspill = "nowhere"'))

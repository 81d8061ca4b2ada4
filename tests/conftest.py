import os
import shutil
import sys

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

from tests import shocked_study
from tests.support import REAL
from tradewake.core.paths import Study
from tradewake.simulator.study import simulate
from tradewake.simulator.world import KIND
from tradewake.warehouse.build import build

# Images often forbid bytecode. Every process would then compile pandas, scipy and dbt anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


# The longest files start first, so that neither process ends with one of them alone.
LONGEST = (
    "test_spark",
    "test_product_dynamics",
    "test_recorded_study",
    "test_real_marts",
    "test_dbt",
    "test_cli",
    "test_build",
    "test_report",
    "test_worked_examples",
    "test_own_models",
    "test_simulator",
    "test_spillover_analyses",
)


@pytest.hookimpl(tryfirst=True)  # before -m picks among them
def pytest_collection_modifyitems(items):
    for item in items:
        needs_real_files = item.get_closest_marker("real_files")
        if needs_real_files or {"simulated", "kind", "shocked"}.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        if needs_real_files and not REAL.is_dir():
            item.add_marker(pytest.mark.skip("the publishers' files are absent: see TRADEWAKE_TEST_DATA"))
    items.sort(key=lambda item: LONGEST.index(item.path.stem) if item.path.stem in LONGEST else len(LONGEST))


@pytest.fixture(scope="session")
def shared(tmp_path_factory, worker_id):
    """Builds a study once for all processes, after `write` has filled its folder. No test may change it."""
    folder = tmp_path_factory.getbasetemp() if worker_id == "master" else tmp_path_factory.getbasetemp().parent

    def once(name, write):
        study = Study(folder / name)
        with FileLock(folder / f"{name}.lock"):
            if not (done := folder / f"{name}.built").exists():
                write(study)
                build(study)
                done.touch()
        return study

    return once


@pytest.fixture(scope="session")
def simulated(shared):
    """400 firms with seed 1, in the default world."""
    return shared("simulated", lambda study: simulate(study, 400, seed=1))


@pytest.fixture(scope="session")
def kind(shared):
    """The same where every firm files and stays, the base year is the first, and all is in dollars."""
    return shared("kind", lambda study: simulate(study, 400, seed=1, world=KIND))


@pytest.fixture(scope="session")
def rolling(shared, kind):
    """That with weights of two years before, and without the rules that correct links."""
    off = "".join(f"{rule} = false\n" for rule in ("cap_at_sales", "outliers", "time_consistency", "firm_definition"))
    settings = "weight_lag = 2\n" + kind.settings.read_text().replace("[links]\n", f"[links]\n{off}")

    def write(study):
        shutil.copytree(kind.root, study.root, dirs_exist_ok=True)  # so no file is parsed again
        study.settings.write_text(settings)

    return shared("rolling", write)


@pytest.fixture(scope="session")
def shocked(shared):
    """60 made-up firms, with a [[shock]] of each kind."""
    return shared("shocked", shocked_study.write)


@pytest.fixture
def own_study(simulated, tmp_path):
    """A copy of `simulated` to change."""
    return Study(shutil.copytree(simulated.root, tmp_path / "a study"))

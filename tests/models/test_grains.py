"""The grain that each model states in `meta.grain` holds. Builds do not test these, for that would slow them."""

import pytest

from tests.models.project import models
from tradewake.core.sql import scalar
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow
GRAINS = {name: model.meta["grain"] for name, model in models().items() if "grain" in model.meta}
OF_SHOCKS = ("study_", "int_study_", "stg_shock")


@pytest.fixture(scope="module")
def warehouse(recorded):
    with open_warehouse(recorded) as opened:
        opened.execute("set search_path = 'main,intermediate,staging'")
        yield opened


def surplus_rows(warehouse, model, grain):
    """How many more rows it has than its grain allows."""
    if isinstance(grain, dict):
        allowed = sum(scalar(warehouse, f"select count(*) from {rows}") for rows in grain["rows_of"])
    else:
        allowed = scalar(warehouse, f"select count(*) from (select distinct {', '.join(grain) or 1} from {model})")
    return scalar(warehouse, f"select count(*) from {model}") - allowed


def test_every_stated_grain_holds(warehouse):
    surplus = {name: surplus_rows(warehouse, name, grain) for name, grain in GRAINS.items()}
    assert {name: rows for name, rows in surplus.items() if rows} == {}


def test_the_study_has_rows_enough_to_tell(warehouse):
    few = {name for name, grain in GRAINS.items() if grain and scalar(warehouse, f"select count(*) from {name}") < 2}
    without_rows = {"stg_amadeus_industries", "int_amadeus_industries", "stg_macro_episodes"}
    without_rows |= {"stg_excluded_firms", "stg_excluded_links"}
    # It has no exchange rates. `test_pooled_currencies` has a study with them.
    without_rows |= {"stg_exchange_rates", "int_exchange_rate_rows", "int_conversions"}
    without_rows |= {"int_amadeus_currencies", "int_common_currencies"}
    without_rows |= {"stg_tables", "stg_tariffs", "int_tariff_rows", "tariffs"}  # tests/models/test_tariffs.py has them
    # Nor has it a [[shock]]: see test_study_shocks.py.
    without_rows |= {name for name, grain in GRAINS.items() if grain and name.startswith(OF_SHOCKS)}
    without_rows |= {"int_downloaded_months"}  # its world trade is yearly
    assert few == {*without_rows, "stg_rejects", "rejected_rows"}  # one row was rejected


@pytest.mark.parametrize("grain", [["firm_id"], [], {"rows_of": ["stg_firms"]}])
def test_a_wrong_grain_is_seen(warehouse, grain):
    assert surplus_rows(warehouse, "int_firm_accounts", grain) != 0

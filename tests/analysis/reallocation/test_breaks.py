"""Changes in how data were collected are told from changes in the firms."""

import numpy as np
import polars as pl
import pytest

from tradewake.analysis.common.breaks import breaks_in_accounts
from tradewake.analysis.products import product_margins
from tradewake.analysis.reallocation.turnover import THRESHOLD, size_threshold
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.core.sql import connect


def test_a_new_unit_and_a_new_classification_are_named_with_their_year_and_country():
    """Spain's sales are in thousands from 2002, and its industries have new codes from 2003. France has a slump."""
    with connect() as warehouse:
        warehouse.execute("""
            create view production_panel as
            select country || i as firm_id, year, country, 'firms' as source, 'EUR' as currency,
                i % 3 + if(country = 'ESP' and year >= 2003, 10, 0) as industry,
                i / 10 - if(year >= 2002, if(country = 'ESP', ln(1000), 0.3), 0) as log_sales
            from range(30) as firms(i), range(2000, 2005) as years(year), (values ('ESP'), ('FRA')) as t(country);
            create view firm_turnover as select firm_id, year, country from production_panel;
            create table turnover_checks (panel text, country text, margin text, year integer, hidden_by text)""")
        unit, codes = breaks_in_accounts(warehouse, "ESP")
        assert "in 2002. A new unit" in unit and "change industry in 2003." in codes
        assert breaks_in_accounts(warehouse, "FRA") == []
        assert breaks_in_accounts(warehouse) == [unit, codes]


@pytest.mark.parametrize(("median", "threshold", "expected"), [(8, 10, [THRESHOLD]), (8, 1, []), (200, 1, [])])
def test_a_threshold_of_size_is_told_from_firms_that_are_large(median, threshold, expected):
    sizes = np.round(median * np.exp(np.random.default_rng(0).standard_normal(5000)))
    assert size_threshold(pl.DataFrame({"employment": sizes[sizes >= threshold]})) == expected


def test_new_product_codes_are_warned_of_wherever_new_products_are_counted():
    names = ("transitions_by_year", "none_to_home_in_crisis", "products_growth", "revenue")
    found = AnalysisResults(
        [Exhibit("", name, "", "", pl.DataFrame(), warnings=("!",) * (name == names[0])) for name in names]
    )
    product_margins._warn_of_new_codes(found)
    assert [part.warnings for part in found.parts] == [("!",), ("!",), ("!",), ()]

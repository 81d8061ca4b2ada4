"""The manual has every mart, and what it says that the shocks are made of is true."""

import re

import pytest

from tests.models.project import marts, models
from tests.support import ROOT, manual, query


def test_the_manual_lists_each_mart_under_its_topic():
    rows = re.findall(r"(?m)^\| \[(\w+)\]\(\.\./models/marts/\w+\) \|(.*?)\|", (ROOT / "docs/marts.md").read_text())
    listed = {mart: topic for topic, cell in rows for mart in re.findall(r"`(\w+)`", cell)}
    assert listed == {mart: models()[mart].topic for mart in marts()}


def test_the_manual_lists_every_mart_and_column(simulated):
    pages = manual()
    for mart, columns in query(
        simulated,
        "select table_name, list(column_name) from duckdb_columns() "
        "where schema_name = 'main' and not internal group by 1",
    ):
        rows = re.findall(rf"(?m)^\| `{mart}` .*", pages)
        assert any(all(f"`{column}`" in row for column in columns) for row in rows), mart


@pytest.mark.slow
@pytest.mark.parametrize("name", ["simulated", pytest.param("rolling", marks=pytest.mark.slow)])
def test_partners_shocks_are_yearly_network_weights_times_direct_shocks(name, request):
    ((rows, largest, gap),) = query(
        request.getfixturevalue(name),
        """
        with sums as (
            select weights.firm_id, weights.year, direction,
                sum(weight * import_direct) as of_imports, sum(weight * export_direct) as of_exports
            from yearly_network_weights as weights
            join firm_shocks as partners on partner_id = partners.firm_id and weights.year = partners.year
            group by all
        )
        select count(*), max(abs(of_imports)), max(
            abs(of_imports - if(direction = 'upstream', import_upstream, import_downstream))
            + abs(of_exports - if(direction = 'upstream', export_upstream, export_downstream))
        )
        from sums join firm_shocks using (firm_id, year)""",
    )
    assert rows > 1000 and largest > 0.01 and gap < 1e-12

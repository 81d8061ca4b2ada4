-- Home's importers face a market's export price, and its exporters that market's demand for imports.
select
    is_baci,
    case flow when 'export' then 'import' else 'export' end as flow,
    country,
    product,
    year,
    months,
    case flow when 'export' then unit_value else value end as level
from {{ ref('int_market_trade') }}

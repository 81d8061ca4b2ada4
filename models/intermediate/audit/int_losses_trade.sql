-- The rows and value that each rule takes from customs, world trade and the concordances.
with customs as (
    select * from {{ ref('int_customs_totals') }}
),

markets as (
    select * from {{ ref('int_market_totals') }}
),

kept_markets as (
    select * from markets
    where dropped_by is null
)

{{ tally('customs', 'customs', 'sum(items)') }}
union all
{{ step(
    'customs', 'summed by firm, market and year',
    'sum(items) - (select count(*) from ' ~ ref('firm_trade') ~ ')', '0'
) }} from customs
where dropped_by is null
union all
{{ step('comtrade', 'BACI counts for both countries', '-count(*)', '-sum(value)', ['count(*)', 'sum(value)']) }}
from {{ source('raw', 'comtrade') }}
where flow = 'both'
union all
{{ tally('comtrade', 'markets', 'sum(reports)', 'sum(reported_value)') }}
union all
{{ step(
    'comtrade', 'partner beside a world row', 'sum(reports - world_reports)', 'sum(reported_value - world_value)'
) }} from kept_markets
where world_reports > 0
union all
{{ step(
    'comtrade', 'trade with home', 'sum(case when world_reports = 0 then home_reports end)', 'sum(home_value)',
    ['sum(coalesce(nullif(world_reports, 0), home_reports))',
     'sum(case when world_reports > 0 then world_value else home_value end)']
) }} from kept_markets
where home_reports > 0
union all
{{ step('comtrade', 'nothing is left without home', 'sum(world_reports)', 'sum(value)') }}
from kept_markets
where not has_trade
union all
{{ step(
    'comtrade', 'summed by market and year',
    'sum(coalesce(nullif(world_reports, 0), other_reports))'
    ~ ' - (select count(*) from ' ~ ref('int_market_trade') ~ ')',
    '0'
) }} from kept_markets
where has_trade
union all
{{ tally('concordances', ref('int_concordance_rows'), value='null') }}

-- Comtrade comes before BACI, for each destination and year.
with imports as (
    select *, min(is_baci) over (partition by reporter, year) as only_baci
    from {{ ref('int_world_trade_rows') }}
    where dropped_by is null and flow = 'import' and month = 0 and partner_kind != 'world'
)

select reporter as destination, partner_key as origin, product, year, sum(value) as value
from imports
where is_baci = only_baci
group by reporter, partner_key, product, year

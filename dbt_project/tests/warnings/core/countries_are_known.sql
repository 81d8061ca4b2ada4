{{ config(severity='warn') }}

with codes as (
    select distinct country, 'customs' as source from {{ ref('firm_trade') }}
    union all
    select distinct country, 'comtrade' as source from {{ ref('int_market_trade') }}
    union all
    select distinct country, 'wiod' as source from {{ ref('int_io_tables') }}
    union all
    select distinct country, 'the accounts' as source from {{ ref('firm_panel') }}
)

select
    concat(
        'The country ', country, ' in ', source, ' is no ISO3 code. If it stands for one, say so under `values`.'
    ) as warning
from codes
where country not in ('ZZZ', 'ROW') and country not in (select country from {{ ref('countries') }})

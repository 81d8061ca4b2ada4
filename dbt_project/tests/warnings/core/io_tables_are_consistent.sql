{{ config(severity='warn') }}

with oddities as (
    select 'have a negative flow of inputs, so proxies may lie outside 0 to 1' as oddity, country, year
    from {{ ref('int_io_flows') }}
    where least(domestic, imported, exported) < 0
    union all
    -- Half a unit of rounding in each of a few thousand cells is no imbalance.
    select 'have a row that does not add up to its stated output' as oddity, country, year
    from {{ ref('int_io_industries') }}
    where abs(row_sum - stated_output) > 0.05 * abs(stated_output) + 200
    union all
    select
        concat(
            'have an industry called ', industry, ', which is a final use, so its inputs are left out. ',
            'Rename it under `values`'
        ) as oddity, country, year
    from {{ ref('int_io_industries') }}
    where upper(industry) in (select code from {{ ref('io_codes') }})
    union all
    select 'are in several tables, of which one was used' as oddity, country, year
    from {{ ref('int_io_tables') }}
    where not is_chosen
    union all
    select
        concat(
            'count ', industry, ' as an industry though it supplies nothing. If it is a final use, ',
            'map it to FINAL under `values`'
        ) as oddity, country, year
    from {{ ref('int_io_industries') }}
    where industry not in (select from_industry from {{ ref('int_io_flows') }})
)

select
    concat(
        'In the input-output tables, some countries and years (', count(distinct concat(country, year)), ', such as ',
        min(concat(country, ' ', year)), ') ', oddity, '.'
    ) as warning
from oddities
group by oddity

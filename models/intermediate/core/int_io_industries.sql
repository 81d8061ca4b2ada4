{{ config(materialized='table') }}

-- Each industry's totals: what it sells as inputs, what it buys, and its output.
with flows as (
    select * from {{ ref('int_io_flows') }}
),

supply as (
    select
        from_country as country,
        year,
        from_industry as industry,
        sum(case when use = 'intermediate' and to_country = from_country then value else 0 end) as sold_at_home,
        sum(case when use = 'intermediate' and to_country != from_country then value else 0 end) as sold_abroad,
        sum(case when use != 'output' then value else 0 end) as row_sum,
        sum(case when upper(to_industry) in ('INVEN', 'INV', 'INVNT') then value else 0 end) as inventories,
        sum(case when use = 'output' then value end) as stated_output
    from {{ ref('int_io_cells') }}
    where serves_seller and coalesce(dropped_by, 'final use or output') = 'final use or output'
    group by from_country, year, from_industry
),

purchases as (
    select
        country,
        year,
        to_industry as industry,
        sum(domestic) as bought_at_home,
        sum(imported) as bought_abroad
    from flows
    group by country, year, to_industry
)

select
    country,
    year,
    industry,
    coalesce(sold_at_home, 0) as sold_at_home,
    coalesce(sold_abroad, 0) as sold_abroad,
    coalesce(bought_at_home, 0) as bought_at_home,
    coalesce(bought_abroad, 0) as bought_abroad,
    {{ share('bought_abroad', 'bought_abroad + bought_at_home') }} as im,
    {{ share('sold_abroad', 'sold_abroad + sold_at_home') }} as ex,
    row_sum,
    inventories,
    stated_output,
    -- Where a table has no final use, buying inputs is a sign of output too.
    coalesce(stated_output, row_sum, 0) > 0
    or (stated_output is null and not tells_output and coalesce(bought_at_home + bought_abroad, 0) > 0) as has_output,
    tells_exports,
    tells_output,
    table_id
from supply
full outer join purchases using (country, year, industry)
inner join {{ ref('int_io_tables') }} using (country, year)
where is_chosen

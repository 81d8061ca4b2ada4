with partial_years as (
    select year from {{ ref('source_years') }}
    where is_partial and source in ('firm_to_firm', 'customs')
),

years as (
    select distinct year, 1 as preference from {{ ref('firm_trade') }}
    union all
    select distinct year, 2 as preference from {{ ref('int_link_totals') }}
),

-- The first whole year of customs, or else of links.
first_whole as (
    select year from years
    left join (select distinct year, 1 as is_partial from partial_years) as cut using (year)
    order by is_partial nulls first, preference, year
    limit 1
)

select
    home,
    coalesce(given_base_year, (select min(year) from first_whole)) as base_year,
    winsorize,
    vat_rate,
    (select max(goal) from {{ ref('int_hs_conversion') }}) as hs_revision,
    weight_lag
from {{ ref('stg_settings') }}

with partial_years as (
    select year from {{ ref('source_years') }}
    where is_partial and source in ('firm_to_firm', 'customs')
)

select
    home,
    coalesce(
        given_base_year,
        (select min(year) from {{ ref('firm_trade') }} where year not in (select p.year from partial_years as p)),
        (select min(year) from {{ ref('int_link_totals') }} where year not in (select p.year from partial_years as p)),
        (select min(year) from {{ ref('firm_trade') }}),
        (select min(year) from {{ ref('int_link_totals') }})
    ) as base_year,
    winsorize,
    vat_rate,
    (select max(goal) from {{ ref('int_hs_conversion') }}) as hs_revision,
    weight_lag
from {{ ref('stg_settings') }}

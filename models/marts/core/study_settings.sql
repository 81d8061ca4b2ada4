select
    home,
    coalesce(
        given_base_year,
        (select min(year) from {{ ref('firm_trade') }}),
        (select min(year) from {{ ref('int_link_totals') }})
    ) as base_year,
    winsorize,
    vat_rate,
    (select max(goal) from {{ ref('int_hs_conversion') }}) as hs_revision,
    weight_lag
from {{ ref('stg_settings') }}

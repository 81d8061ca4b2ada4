{{ config(materialized='table', schema='intermediate') }}

select
    home,
    coalesce(
        base_year,
        (select min(year) from {{ ref('int_firm_trade') }}),
        (select min(year) from {{ ref('int_link_totals') }})
    ) as base_year,
    winsorize,
    vat_rate,
    (select max(goal) from {{ ref('int_hs_conversion') }}) as hs_revision,
    weight_lag
from {{ source('raw', 'settings') }}

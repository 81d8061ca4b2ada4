{{ config(materialized='table') }}

-- The share of each stage's output that each other stage uses.
with flows as (
    select
        'domestic' as measure, year, country as seller, from_industry, country as buyer, to_industry, domestic as value
    from {{ ref('int_io_flows') }}
    union all
    select 'world' as measure, year, from_country as seller, from_industry, to_country as buyer, to_industry, value
    from {{ ref('int_io_cells') }}
    where dropped_by is null and serves_seller
    union all
    select
        'pooled' as measure,
        year,
        '' as seller,
        from_industry,
        '' as buyer,
        to_industry,
        sum(domestic + exported_pooled) as value
    from {{ ref('int_io_flows') }}
    cross join {{ ref('stg_settings') }}
    where array_contains(pooled_countries, country)
    group by year, from_industry, to_industry
)

select sellers.stage, buyers.stage as next_stage, flows.value / sellers.output as share
from flows
inner join {{ ref('int_stages') }} as sellers
    on
        flows.measure = sellers.measure and flows.year = sellers.year
        and flows.seller = sellers.country and flows.from_industry = sellers.industry
inner join {{ ref('int_stages') }} as buyers
    on
        flows.measure = buyers.measure and flows.year = buyers.year
        and flows.buyer = buyers.country and flows.to_industry = buyers.industry
where flows.value != 0 and sellers.has_output

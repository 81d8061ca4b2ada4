{{ config(materialized='table', schema='intermediate') }}

with firms as (
    select firm_id, year as weight_year from {{ ref('firm_trade') }}
    union
    select firm_id, year as weight_year from {{ ref('link_dynamics') }}
)

select firm_id, year from firms
inner join {{ ref('int_weight_years') }} using (weight_year)

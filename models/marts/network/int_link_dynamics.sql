{{ config(materialized='table', schema='intermediate') }}

with totals as (
    select * from {{ ref('int_link_totals') }}
    inner join {{ ref('int_firm_numbers') }} using (firm)
),

{{ turnover(side_as='direction', count_as='links') }}

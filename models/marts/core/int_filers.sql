{{ config(materialized='table', schema='intermediate') }}

-- The firms that report any link in a year.
with reporters as (
    select distinct year, seller as firm, 0 as purchases from {{ ref('int_link_reports') }}
    where by_seller is not null
    union all
    select distinct year, buyer as firm, 1 as purchases from {{ ref('int_link_reports') }}
    where by_buyer is not null
)

select year, firm, firm_id, sum(sum(purchases)) over (partition by year) > 0 as year_has_both_sides
from reporters
inner join {{ ref('int_firm_numbers') }} using (firm)
group by year, firm, firm_id

{{ config(tags='portable') }}

-- What each year of the boom and the bust has. A year with few filings, as the last often is, does not count as
-- covered, or most firms would seem to have left.
with accounts as (
    select year, period, count(case when left_out is null then 1 end) as firms
    from {{ ref('venting_firm_years') }}
    group by year, period
),

usual as (
    select period, median(firms) as usual_firms from accounts
    where firms > 0
    group by period
),

vehicles as (
    select distinct year, period, true as has_vehicles from {{ ref('region_years') }}
    where period is not null and vehicles_per_head > 0
)

select
    year,
    period,
    coalesce(firms, 0) as firms,
    coalesce(firms >= usual_firms / 2, false) as is_covered,
    coalesce(has_vehicles, false) as has_vehicles
from accounts
full outer join vehicles using (year, period)
left join usual using (period)

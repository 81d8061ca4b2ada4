{{ config(tags='portable') }}

-- A moving average that lacks a year is centred on another date than its year's fixed effect. The nation's cycle then
-- stays in the instrument and in the outcome, and outweighs the differences between regions.
with offsets as (
    {% for span, back in [(1, 0), (2, 0), (2, 1), (3, 0), (3, 1), (3, 2)] %}
    select {{ span }} as span, {{ back }} as back
    {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    firm_id,
    span,
    year + back as year,
    span - count(*) as missing_years,
    count(case when has_vehicles and vehicles_per_head is null then 1 end) as region_gaps
from {{ ref('venting_firm_years') }}
inner join {{ ref('boom_bust_years') }} using (year, period)
left join {{ ref('region_years') }} using (region, year)
cross join offsets
where left_out is null
group by firm_id, span, year + back

-- Appendix E.4: where a region's firms exported in the boom's first whole year of customs, or else in its first.
with whole as (
    select year, year as whole_year from {{ ref('source_years') }}
    where source = 'customs' and flow = 'export' and not is_partial
),

exported as (
    select region, country, year, value, coalesce(min(whole_year) over (), min(year) over ()) as first_year
    from {{ ref('firm_trade') }}
    inner join {{ ref('int_venting_firm_years') }} using (firm_id, year)
    left join whole using (year)
    where flow = 'export' and period = 'boom' and region is not null and country is not null
)

select region, country, sum(value) / sum(sum(value)) over (partition by region) as weight
from exported
where year = first_year
group by region, country

-- Appendix E.4: where a region's firms exported in the boom's first year with customs data.
with exported as (
    select region, country, year, value, min(year) over () as first_year
    from {{ ref('firm_trade') }}
    inner join {{ ref('int_venting_firm_years') }} using (firm_id, year)
    where flow = 'export' and period = 'boom' and region is not null and country is not null
)

select region, country, sum(value) / sum(sum(value)) over (partition by region) as weight
from exported
where year = first_year
group by region, country

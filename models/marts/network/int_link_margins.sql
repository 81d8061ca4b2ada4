{{ config(materialized='table', schema='intermediate') }}

with firms as (
    select firm, year, region, replace(industry, '.', '') as industry
    from {{ ref('firm_panel') }}
    left join {{ ref('int_firm_numbers') }} using (firm_id)
    where year = (select facts_year from {{ ref('network_settings') }})
),

partners as (
    select firm as partner, year, region as partner_region, industry as partner_industry from firms
    where industry is not null and region is not null
),

of_firms as (
    select
        firm,
        is_upstream,
        year,
        sum(value) as value,
        count(*) as partners,
        count(distinct partner_region) as regions,
        count(distinct partner_industry) as industries
    from {{ ref('int_partners') }}
    inner join partners using (partner, year)
    group by firm, is_upstream, year
),

of_industries as (
    select industry, is_upstream, year, partner, sum(value) as value
    from {{ ref('int_partners') }}
    inner join firms using (firm, year)
    where industry is not null
    group by industry, is_upstream, year, partner
),

levels as (
    select digits from (values (1), (2), (3), (4), (5), (6)) as numbers (digits)
    where digits <= (select max(length(firms.industry)) from firms)
)

select 'firm' as level, firm_id as code, {{ direction() }} as direction, year, value, partners, regions, industries
from of_firms
inner join {{ ref('int_firm_numbers') }} using (firm)
union all
select
    cast(digits as string) as level,
    left(industry, digits) as code,
    {{ direction() }} as direction,
    year,
    sum(value) as value,
    count(distinct partner) as partners,
    count(distinct partner_region) as regions,
    count(distinct left(partner_industry, digits)) as industries
from of_industries
inner join partners using (partner, year)
cross join levels
group by digits, left(industry, digits), is_upstream, year

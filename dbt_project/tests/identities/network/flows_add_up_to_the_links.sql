with totals as (
    select 'industry' as kind, year, sum(value) as total from {{ ref('industry_flows') }}
    group by year
    union all
    select 'region' as kind, year, sum(value) as total from {{ ref('region_flows') }}
    group by year
    union all
    select 'sector' as kind, year, sum(value) as total from {{ ref('firm_io_table') }}
    group by year
)

select year from {{ ref('network_summary') }}
left join totals using (year)
group by year, value
having count(total) != 3 or max(abs(total - value)) > 1e-9 * value

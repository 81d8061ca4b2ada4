with totals as (
    {% for variable in [
        'firms', 'sales', 'value_added', 'materials', 'employment', 'wage_bill', 'capital', 'exports', 'imports'
    ] %}
    {% set amount = '1' if variable == 'firms' else variable %}
    select
        year,
        coalesce(industry, 'unknown') as industry,
        coalesce(region, 'unknown') as region,
        '{{ variable }}' as variable,
        count({{ amount }}) as firms,
        sum({{ amount }}) as total,
        sum(case when filers.firm_id is not null then {{ amount }} else 0 end) as of_filers
    from {{ ref('int_register') }}
    left join {{ ref('int_filers') }} as filers using (firm_id, year)
    where year in (select years.year from {{ ref('int_filers') }} as years)
    group by 1, 2, 3
    {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    year,
    case when grouping(industry) = 0 then 'industry' when grouping(region) = 0 then 'region' else 'economy' end
        as breakdown,
    coalesce(industry, region, 'all') as code,
    variable,
    cast(sum(firms) as bigint) as firms,
    sum(total) as total,
    sum(of_filers) as of_filers,
    sum(of_filers) / nullif(sum(total), 0) as share
from totals
where firms > 0
group by grouping sets ((year, variable), (year, variable, industry), (year, variable, region)) -- noqa: PRS

{{ config(materialized='table') }}

-- A count is 0 only in a year that its source covers. Otherwise it is unknown.
with margins as (
    select firm_id, year, direction as margin, links as partners, value from {{ ref('int_link_totals') }}
    inner join {{ ref('int_firm_numbers') }} using (firm)
    union all
    select firm_id, year, flow as margin, count(*) as partners, sum(value) as value from {{ ref('firm_trade') }}
    group by firm_id, year, flow
)

select
    firm_id,
    {% for margin, count, total in [
        ('upstream', 'suppliers', 'purchases'),
        ('downstream', 'buyers', 'network_sales'),
        ('import', 'import_markets', 'imports'),
        ('export', 'export_markets', 'exports'),
    ] %}
    {% set none_or_unknown = "max(max(case when margin = '" ~ margin ~ "' then 0 end)) over (partition by year)" %}
    coalesce(max(case when margin = '{{ margin }}' then partners end), {{ none_or_unknown }}) as {{ count }},
    coalesce(max(case when margin = '{{ margin }}' then value end), {{ none_or_unknown }}) as {{ total }},
    {% endfor %}
    year
from margins
group by firm_id, year

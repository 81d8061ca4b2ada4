{{ config(materialized='table', schema='intermediate') }}

-- Means are over the years in which a firm is seen. A year without exports counts, as 0.
select
    firm_id,
    period,
    sector,
    region,
    {% for column in ['sales', 'domestic_sales', 'exports', 'employment', 'wage', 'capital'] %}
    avg({{ column }}) as {{ column }},
    {% endfor %}
    count(*) as years,
    count(case when exports > 0 then 1 end) as export_years
from {{ ref('int_venting_firm_years') }}
where left_out is null
group by firm_id, period, sector, region

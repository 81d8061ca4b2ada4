{{ config(materialized='table') }}

-- One row for each firm and year. A later vintage wins, but its missing values never overwrite.
select
    firm_id,
    year,
    source,
    {% for column in [
        'country', 'industry', 'region', 'currency', 'sales', 'employment', 'wage_bill', 'materials', 'capital',
        'value_added', 'exports', 'imports', 'basis', 'months'
    ] %}
    {{ latest_known(column) }} as {{ column }},
    {% endfor %}
    count(*) as reports,
    sum(sales) as reported_sales
from {{ ref('int_account_rows') }}
where dropped_by is null
group by firm_id, year, source

{{ config(materialized='table') }}

-- One row for each firm and year. A later vintage wins, but its missing values never overwrite. Nor are they filled
-- from an earlier vintage in another currency.
with vintages as (
    select *, {{ latest_known('currency') }} over (partition by firm_id, year) as last_currency
    from {{ ref('int_account_rows') }}
    where dropped_by is null
)

select
    firm_id,
    year,
    source,
    {% for column in ['country', 'industry', 'region', 'currency', 'employment', 'basis', 'months'] %}
    {{ latest_known(column) }} as {{ column }},
    {% endfor %}
    {% for amount in ['sales', 'wage_bill', 'materials', 'capital', 'value_added', 'exports', 'imports'] %}
    {{ latest_known('case when coalesce(currency = last_currency, true) then ' ~ amount ~ ' end') }} as {{ amount }},
    {% endfor %}
    count(*) as reports,
    sum(sales) as reported_sales
from vintages
group by firm_id, year, source

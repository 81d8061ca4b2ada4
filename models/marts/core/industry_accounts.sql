select country, industry, year, variable, value
from {{ ref('int_industry_account_rows') }}
where dropped_by is null

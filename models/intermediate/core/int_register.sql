-- The accounts that links are measured against. Those from Amadeus are not: they cover few firms, in any currency.
select firm_id, year, industry, region, sales, employment, wage_bill, materials, capital, value_added, exports, imports
from {{ ref('int_firm_accounts') }}
where source = 'firms'

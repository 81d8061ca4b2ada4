-- The formulas are in int_price_indices, beside this file.
select country, source, industry, year, output, value_added, materials, capital
from {{ ref('int_price_indices') }}

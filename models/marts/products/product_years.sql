-- The rules are in int_product_years, beside this file.
select year, months, records_exports
from {{ ref('int_product_years') }}

-- The formula is in int_national_rates, beside this file.
select source, nullif(country, '') as country, nullif(currency, '') as currency, year, national_currency, rate, basis
from {{ ref('int_national_rates') }}

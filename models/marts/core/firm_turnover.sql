-- The rules of entry, exit and gaps are in int_firm_years, beside this file.
select firm_id, year, country, first_year, last_year, arrival, departure, is_entry, is_exit
from {{ ref('int_firm_years') }}

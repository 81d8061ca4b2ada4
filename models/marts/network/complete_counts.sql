-- The rule is in int_complete_counts, beside this file.
select firm_id, year, has_all_suppliers, has_all_buyers
from {{ ref('int_complete_counts') }}

-- The rule that finds a partial year is in int_source_years, beside this file.
select source, flow, year, months, is_partial
from {{ ref('int_source_years') }}

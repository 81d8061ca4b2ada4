-- The rule that finds partial filing is in int_filing_years, beside this file.
select year, sellers_report, buyers_report, sellers, silent_sellers, buyers, silent_buyers, is_partial
from {{ ref('int_filing_years') }}

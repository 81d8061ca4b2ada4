{{ config(materialized='table', schema='intermediate') }}

-- A count needs a whole year. It then holds all partners if every firm files. Otherwise the firm must file itself,
-- and that side of links must be reported.
select
    firm_id,
    year,
    is_whole_year and (not is_partial or (filers.firm is not null and buyers_report)) as has_all_suppliers,
    is_whole_year and (not is_partial or (filers.firm is not null and sellers_report)) as has_all_buyers
from {{ ref('int_firm_degrees') }}
inner join {{ ref('int_filing_years') }} using (year)
left join {{ ref('int_filers') }} as filers using (firm_id, year)

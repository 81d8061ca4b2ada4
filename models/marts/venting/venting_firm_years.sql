-- The variables and the sample rules are in int_venting_firm_years, beside this file.
select
    firm_id,
    year,
    period,
    sector,
    region,
    sales,
    domestic_sales,
    exports,
    employment,
    wage_bill,
    materials,
    capital,
    value_added,
    left_out
from {{ ref('int_venting_firm_years') }}

{{ config(materialized='table') }}

-- Huneeus (2020), appendix F.2: a firm has sales, inputs and more than five employees. A condition is not asked in a
-- year whose accounts give it for nobody, and a year that gives none of them has no rows here.
with accounts as (
    select
        *,
        count(sales) over (partition by year) > 0 as tells_sales,
        count(employment) over (partition by year) > 0 as tells_employment,
        count(materials) over (partition by year) > 0 as tells_materials
    from {{ ref('int_register') }}
)

select
    firm_id,
    year,
    case
        when sales <= sales_above or employment <= employment_above or materials <= materials_above then 'no'
        when tells_sales and sales is null then 'unknown'
        when tells_employment and employment is null then 'unknown'
        when tells_materials and materials is null then 'unknown'
        else 'yes'
    end as is_firm
from accounts
cross join {{ ref('stg_settings') }}
where firm_definition and (tells_sales or tells_employment or tells_materials)

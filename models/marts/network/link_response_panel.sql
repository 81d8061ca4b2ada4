{{ config(tags='portable') }}

-- Huneeus (2020), eq. 5 and 6. A year can have links and no shocks, or shocks and no links. Each is another year's
-- lag or lead, so both kinds have a row. Unlike a full join, a union lets a filter on one firm pass.
with firm_years as (
    select firm_id, year from {{ ref('firm_shocks') }}
    union
    select firm_id, year from {{ ref('firm_degrees') }}
    where firm_id in (select shocked.firm_id from {{ ref('firm_shocks') }} as shocked)
)

select
    firm_id,
    year,
    import_direct,
    export_direct,
    import_small,
    import_large,
    export_small,
    export_large,
    is_importer,
    is_exporter,
    suppliers_growth,
    buyers_growth,
    case when has_all_suppliers then ln(nullif(suppliers, 0)) end as log_suppliers,
    case when has_all_buyers then ln(nullif(buyers, 0)) end as log_buyers
from firm_years
left join {{ ref('firm_shocks') }} using (firm_id, year)
left join {{ ref('shock_terms') }} using (firm_id, year)
left join {{ ref('firm_degrees') }} using (firm_id, year)
left join {{ ref('complete_counts') }} using (firm_id, year)

with years as (
    select year, count(imports) > 0 as tells_imports, count(exports) > 0 as tells_exports
    from {{ ref('int_firm_degrees') }}
    group by year
)

select
    firm_id,
    year,
    case when tells_imports then coalesce(imports, 0) > 0 else import_direct != 0 end as is_importer,
    case when tells_exports then coalesce(exports, 0) > 0 else export_direct != 0 end as is_exporter,
    {{ partner_dummies() }},
    {{ small_and_large() }}
from {{ ref('firm_shocks') }}
left join {{ ref('int_firm_degrees') }} using (firm_id, year)
left join years using (year)
cross join {{ ref('int_shock_medians') }}

-- Huneeus (2020), table 3 and eq. 6. A shock is small if it is below the median size, which is in int_shock_medians,
-- beside this file. Without a whole year of customs, a firm counts as trading if it has a shock.
with years as (
    select year, bool_or(flow = 'import') as tells_imports, bool_or(flow = 'export') as tells_exports
    from {{ ref('source_years') }}
    where source = 'customs' and not is_partial
    group by year
)

select
    firm_id,
    year,
    case when tells_imports then coalesce(imports, 0) > 0 else import_direct != 0 end as is_importer,
    case when tells_exports then coalesce(exports, 0) > 0 else export_direct != 0 end as is_exporter,
    import_upstream != 0 as has_import_upstream,
    import_downstream != 0 as has_import_downstream,
    export_upstream != 0 as has_export_upstream,
    export_downstream != 0 as has_export_downstream,
    case when abs(import_direct) < import_median then import_direct else 0 end as import_small,
    case when abs(import_direct) < import_median then 0 else import_direct end as import_large,
    case when abs(export_direct) < export_median then export_direct else 0 end as export_small,
    case when abs(export_direct) < export_median then 0 else export_direct end as export_large
from {{ ref('firm_shocks') }}
left join {{ ref('int_firm_degrees') }} using (firm_id, year)
left join years using (year)
cross join {{ ref('int_shock_medians') }}

-- Huneeus (2020), tables 3 and 4. The shocks' equations are in int_long_shocks, beside this file. A shock is unknown if
-- none of its weights has one. As in `shock_terms`, it is small if below the median size of those that are not 0.
with accounts as (
    select panel.*, filed.basis, filed.months from {{ ref('firm_panel') }} as panel
    inner join {{ ref('int_firm_accounts') }} as filed on panel.firm_id = filed.firm_id and panel.year = filed.year
),

shocks as (
    select
        firm_id,
        {% for flow in ['import', 'export'] %}{% for reach in ['direct', 'upstream', 'downstream'] %}
        case when {{ flow }}_{{ reach }}_missing < 1 - 1e-9 then {{ flow }}_{{ reach }} end as {{ flow }}_{{ reach }},
        {% endfor %}{% endfor %}
        start_year as long_start,
        year as long_end
    from {{ ref('int_long_shocks') }}
    left join {{ ref('int_weight_faults') }} using (firm_id, weight_year)
    where fault is null or fault not in ('not a firm', 'not known to be a firm')
),

medians as (
    select
        median(abs(nullif(import_direct, 0))) as import_median,
        median(abs(nullif(export_direct, 0))) as export_median
    from shocks
),

counts as (
    select
        firm_id,
        year,
        imports,
        exports,
        case when has_all_suppliers then suppliers end as suppliers,
        case when has_all_buyers then buyers end as buyers
    from {{ ref('int_firm_degrees') }}
    left join {{ ref('complete_counts') }} using (firm_id, year)
)

select
    shocks.firm_id,
    long_start,
    long_end,
    first_accounts.industry,
    case
        when {{ are_comparable('first_accounts', 'last_accounts') }}
            then
                {{ log_change('first_accounts.sales', 'last_accounts.sales') }}
                + ln({{ rate_between('last_accounts.currency', 'first_accounts.currency', 'conversions') }})
    end as sales_growth,
    {{ log_change('first_links.suppliers', 'last_links.suppliers') }} as suppliers_growth,
    {{ log_change('first_links.buyers', 'last_links.buyers') }} as buyers_growth,
    import_direct,
    import_upstream,
    import_downstream,
    export_direct,
    export_upstream,
    export_downstream,
    coalesce(first_links.imports, 0) > 0 or coalesce(import_direct != 0, true) as is_importer,
    coalesce(first_links.exports, 0) > 0 or coalesce(export_direct != 0, true) as is_exporter,
    coalesce(import_upstream != 0, true) as has_import_upstream,
    coalesce(import_downstream != 0, true) as has_import_downstream,
    coalesce(export_upstream != 0, true) as has_export_upstream,
    coalesce(export_downstream != 0, true) as has_export_downstream,
    case when abs(import_direct) < import_median then import_direct else 0 * abs(import_direct) end as import_small,
    case when abs(import_direct) < import_median then 0 else import_direct end as import_large,
    case when abs(export_direct) < export_median then export_direct else 0 * abs(export_direct) end as export_small,
    case when abs(export_direct) < export_median then 0 else export_direct end as export_large
from shocks
left join accounts as first_accounts
    on shocks.firm_id = first_accounts.firm_id and long_start = first_accounts.year
left join accounts as last_accounts
    on shocks.firm_id = last_accounts.firm_id and long_end = last_accounts.year
left join {{ ref('int_conversions') }} as conversions
    on {{ converts('conversions', 'last_accounts.currency', 'first_accounts.currency', 'last_accounts.year') }}
left join counts as first_links
    on shocks.firm_id = first_links.firm_id and long_start = first_links.year
left join counts as last_links
    on shocks.firm_id = last_links.firm_id and long_end = last_links.year
cross join medians

with medians as (
    {{ median_sizes(ref('int_long_shocks')) }}
)

select
    shocks.firm_id,
    long_start,
    long_end,
    first_accounts.industry,
    case
        when
            first_accounts.source = last_accounts.source
            and coalesce(first_accounts.currency = last_accounts.currency, true)
            then {{ log_change('first_accounts.sales', 'last_accounts.sales') }}
    end as sales_growth,
    {{ log_change('first_links.suppliers', 'last_links.suppliers') }} as suppliers_growth,
    {{ log_change('first_links.buyers', 'last_links.buyers') }} as buyers_growth,
    import_direct,
    import_upstream,
    import_downstream,
    export_direct,
    export_upstream,
    export_downstream,
    coalesce(first_links.imports, 0) > 0 or import_direct != 0 as is_importer,
    coalesce(first_links.exports, 0) > 0 or export_direct != 0 as is_exporter,
    {{ partner_dummies() }},
    {{ small_and_large() }}
from {{ ref('int_long_shocks') }} as shocks
left join {{ ref('firm_panel') }} as first_accounts
    on shocks.firm_id = first_accounts.firm_id and long_start = first_accounts.year
left join {{ ref('firm_panel') }} as last_accounts
    on shocks.firm_id = last_accounts.firm_id and long_end = last_accounts.year
left join {{ ref('int_firm_degrees') }} as first_links
    on shocks.firm_id = first_links.firm_id and long_start = first_links.year
left join {{ ref('int_firm_degrees') }} as last_links
    on shocks.firm_id = last_links.firm_id and long_end = last_links.year
cross join medians

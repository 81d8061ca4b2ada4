-- As `shock_sample`, for the shocks in int_long_shocks, beside this file.
with flows as (
    select
        max(case when flow = 'import' then 1 else 0 end) as has_imports,
        max(case when flow = 'export' then 1 else 0 end) as has_exports
    from {{ ref('long_market_shocks') }}
),

shocks as (
    select
        *,
        {{ least_coverage(['direct', 'upstream', 'downstream']) }} as coverage,
        {{ least_coverage(['direct']) }} as direct_coverage
    from {{ ref('int_long_shocks') }}
    cross join flows
),

judged as (
    select
        firm_id,
        weight_year,
        import_direct_missing,
        import_upstream_missing,
        import_downstream_missing,
        export_direct_missing,
        export_upstream_missing,
        export_downstream_missing,
        coverage,
        case
            when long_start < weight_year then 'not after its weights'
            when fault is not null then fault
            when coverage < min_coverage - 1e-9 then 'too little is known'
        end as left_out_by,
        -- A direct shock has its weights from customs, so it needs no filing of links.
        case
            when long_start < weight_year then 'not after its weights'
            when fault != 'does not file its links' then fault
            when direct_coverage < min_coverage - 1e-9 then 'too little is known'
        end as direct_left_out_by
    from shocks
    cross join {{ ref('stg_settings') }}
)

select *, left_out_by is null as is_usable
from judged

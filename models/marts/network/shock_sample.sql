-- Which rows of `firm_shocks` a regression can use. Huneeus (2020), eq. 2 and 3, weighs later shocks by the shares of
-- year 0: shares from a shock's own year, or from after it, may have followed it. The other reasons to leave a firm out
-- are in int_weight_faults, beside this file. They look at the weights' year alone, so none selects on an outcome.
with flows as (
    select
        max(case when flow = 'import' then 1 else 0 end) as has_imports,
        max(case when flow = 'export' then 1 else 0 end) as has_exports
    from {{ ref('int_shock_tails') }}
),

shocks as (
    select
        *,
        {{ least_coverage(['direct', 'upstream', 'downstream']) }} as coverage,
        {{ least_coverage(['direct']) }} as direct_coverage
    from {{ ref('int_firm_shocks') }}
    cross join flows
),

judged as (
    select
        firm_id,
        year,
        weight_year,
        import_direct_missing,
        import_upstream_missing,
        import_downstream_missing,
        export_direct_missing,
        export_upstream_missing,
        export_downstream_missing,
        coverage,
        case
            when year <= weight_year then 'not after its weights'
            when fault is not null then fault
            when coverage < min_coverage - 1e-9 then 'too little is known'
        end as left_out_by,
        -- A direct shock has its weights from customs, so it needs no filing of links.
        case
            when year <= weight_year then 'not after its weights'
            when fault != 'does not file its links' then fault
            when direct_coverage < min_coverage - 1e-9 then 'too little is known'
        end as direct_left_out_by
    from shocks
    left join {{ ref('int_weight_faults') }} using (firm_id, weight_year)
    cross join {{ ref('stg_settings') }}
)

select *, left_out_by is null as is_usable
from judged

-- Weights sum to at most one, so no firm's shock is larger than the year's largest market shock.
with largest as (
    select
        year,
        max(case when flow = 'import' then abs(shock) else 0 end) + 1e-9 as largest_import,
        max(case when flow = 'export' then abs(shock) else 0 end) + 1e-9 as largest_export
    from {{ ref('market_shocks') }}
    group by year
)

select * from {{ ref('firm_shocks') }}
left join largest using (year)
where not coalesce(
    greatest(abs(import_direct), abs(import_upstream), abs(import_downstream)) <= largest_import
    and greatest(abs(export_direct), abs(export_upstream), abs(export_downstream)) <= largest_export,
    false
)

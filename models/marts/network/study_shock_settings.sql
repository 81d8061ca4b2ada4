-- A block's own setting comes before the study's. Its `base_year` fixes weights that would otherwise roll.
with tables as (
    select shock, max(year) as last_year from {{ ref('stg_shock_values') }}
    group by shock
),

study as (
    select
        coalesce(
            (select base_year from {{ ref('study_settings') }}),
            (select min(accounts.year) from {{ ref('int_firm_accounts') }} as accounts)
        ) as base_year,
        weight_lag,
        max_distance,
        min_coverage,
        long_start,
        long_end
    from {{ ref('stg_settings') }}
    cross join (select long_start, long_end from {{ ref('network_settings') }}) as years
)

select
    blocks.shock,
    blocks.source_table,
    blocks.source_column,
    blocks.change,
    blocks.flow,
    blocks.code_key,
    blocks.place_key,
    blocks.digits,
    blocks.missing,
    blocks.winsorize,
    coalesce(blocks.base_year, study.base_year) as base_year,
    case when blocks.base_year is null then coalesce(blocks.weight_lag, study.weight_lag) end as weight_lag,
    coalesce(blocks.max_distance, study.max_distance) as max_distance,
    coalesce(blocks.min_coverage, study.min_coverage) as min_coverage,
    coalesce(study.long_start, blocks.base_year, study.base_year) as long_start,
    coalesce(
        study.long_end,
        least(tables.last_year, (select max(accounts.year) from {{ ref('int_firm_accounts') }} as accounts))
    ) as long_end
from {{ ref('stg_shocks') }} as blocks
cross join study
left join tables on blocks.shock = tables.shock

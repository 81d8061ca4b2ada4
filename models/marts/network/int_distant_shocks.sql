{{ config(materialized='table', schema='intermediate') }}

-- shock(i, t, distance d) = sum over partners j of network weight(i, j, t) * shock(j, t, d - 1), always in one
-- direction. At distance 0 it is the direct shock.
with recursive rounds as (
    select firm, year, is_upstream, 0 as distance, import_direct as import_shock, export_direct as export_shock
    from {{ ref('firm_shocks') }}
    inner join {{ ref('int_firm_numbers') }} using (firm_id)
    cross join (values (true), (false)) as directions (is_upstream)
    where import_coverage + export_coverage > 0
    union all
    select
        weights.firm,
        years.year,
        weights.is_upstream,
        max(rounds.distance) + 1 as distance,
        sum(weights.weight * rounds.import_shock) as import_shock,
        sum(weights.weight * rounds.export_shock) as export_shock
    from {{ ref('int_network_weights') }} as weights
    inner join {{ ref('int_weight_years') }} as years on weights.weight_year = years.weight_year
    inner join rounds
        on weights.partner = rounds.firm and years.year = rounds.year and weights.is_upstream = rounds.is_upstream
    where rounds.distance < (select max_distance from {{ ref('stg_settings') }})
    group by weights.firm, years.year, weights.is_upstream
)

select
    firm_id,
    year,
    distance,
    sum(case when is_upstream then import_shock else 0 end) as import_upstream,
    sum(case when not is_upstream then import_shock else 0 end) as import_downstream,
    sum(case when is_upstream then export_shock else 0 end) as export_upstream,
    sum(case when not is_upstream then export_shock else 0 end) as export_downstream
from rounds
inner join {{ ref('int_firm_numbers') }} using (firm)
where distance > 0
group by firm_id, year, distance

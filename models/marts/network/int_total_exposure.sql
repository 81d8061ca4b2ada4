{{ config(materialized='table', schema='intermediate') }}

-- The Leontief sum s + As + A²s + ..., a round for each power. A firm's term is not passed on once it is below 1e-13.
with recursive rounds as (
    select firm, year, direction = 'upstream' as is_upstream, 0 as distance, share
    from {{ ref('int_direct_exposure') }}
    inner join {{ ref('int_firm_numbers') }} using (firm_id)
    union all
    select
        weights.firm,
        weights.year,
        weights.is_upstream,
        max(rounds.distance) + 1 as distance,
        sum(weights.weight * rounds.share) as share
    from {{ ref('int_exposure_weights') }} as weights
    inner join rounds
        on weights.partner = rounds.firm and weights.year = rounds.year and weights.is_upstream = rounds.is_upstream
    where rounds.share > 1e-13 and rounds.distance < 1000
    group by weights.firm, weights.year, weights.is_upstream
),

sums as (
    select
        firm,
        year,
        {{ direction() }} as direction,
        sum(case when distance > 0 then share else 0 end) as indirect,
        sum(case when distance = 1000 then share else 0 end) as last_term
    from rounds
    group by firm, year, is_upstream
)

select
    firm_id,
    year,
    direction,
    share as direct,
    -- A sum that is still growing after 1,000 rounds is not given, nor one of which some firms' terms are unknown.
    case
        when count(share) over same_sum = count(*) over same_sum and coalesce(last_term, 0) < 1e-10
            then share + coalesce(indirect, 0)
    end as total,
    coalesce(last_term, 0) < 1e-10 as has_converged
from {{ ref('int_direct_exposure') }}
left join {{ ref('int_firm_numbers') }} using (firm_id)
left join sums using (firm, year, direction)
window same_sum as (partition by year, direction)

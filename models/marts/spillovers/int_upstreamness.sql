{{ config(materialized='table', schema='intermediate') }}

-- U = 1 + AU, as the sum 1 + A1 + A²1 + ... A term is not passed on once it is below 1e-9.
with recursive rounds as (
    select stage, 0 as distance, cast(1 as double) as term from {{ ref('int_stages') }}
    union all
    select shares.stage, rounds.distance + 1 as distance, sum(shares.share * rounds.term) as term
    from rounds
    inner join {{ ref('int_stage_shares') }} as shares on rounds.stage = shares.next_stage
    where abs(rounds.term) between 1e-9 and 1e100 and rounds.distance < 2000
    group by shares.stage, rounds.distance
),

sums as (
    select stage, sum(term) as total, max(abs(term)) < 1e50 and max(distance) < 2000 as has_settled
    from rounds
    group by stage
)

select stages.*, has_settled, case when has_output and has_settled then total end as upstreamness
from {{ ref('int_stages') }} as stages
inner join sums using (stage)

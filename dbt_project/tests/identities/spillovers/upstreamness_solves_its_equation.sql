-- U = 1 + AU, where a stage without output counts as 1.
select sellers.stage
from {{ ref('int_upstreamness') }} as sellers
left join {{ ref('int_stage_shares') }} as shares on sellers.stage = shares.stage
left join {{ ref('int_upstreamness') }} as buyers on shares.next_stage = buyers.stage
group by sellers.stage, sellers.upstreamness
having
    abs(sellers.upstreamness - 1 - coalesce(sum(shares.share * coalesce(buyers.upstreamness, 1)), 0))
    > 1e-6 * abs(sellers.upstreamness)

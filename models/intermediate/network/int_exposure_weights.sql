{{ config(materialized='table') }}

-- The matrix A: each partner's share of a firm's costs, or revenue.
with totals as (
    select firm, year, direction = 'upstream' as is_upstream, total
    from {{ ref('int_direct_exposure') }}
    inner join {{ ref('int_firm_numbers') }} using (firm_id)
)

select firm, year, is_upstream, partner, value / total as weight
from {{ ref('int_partners') }}
inner join totals using (firm, year, is_upstream)
order by year, is_upstream, firm

-- Appendix D.1. Exports beyond the group: the world row less the group's, or else the sum over other partners.
with products as (
    select
        country,
        year,
        product,
        coalesce(
            sum(case when partner = 'WLD' then value end)
            - sum(case when partner = home or array_contains(peers, partner) then value else 0 end),
            sum(case when partner = home or array_contains(peers, partner) then 0 else value end)
        ) as value,
        count(case when partner = 'WLD' then 1 end) as world_rows,
        count(case when partner = home or array_contains(peers, partner) then 1 end) as group_rows
    from {{ ref('int_peer_exports') }}
    cross join {{ ref('int_peer_group') }}
    group by country, year, product
),

-- A download of world totals alone cannot tell how much stayed in the group.
{% set is_known = 'sum(world_rows) = 0 or sum(group_rows) > 0' %}
countries as (
    select
        country,
        year,
        case when {{ is_known }} then sum(value) end as exports,
        case when {{ is_known }} then sum(case when left(product, 2) = '87' then 0 else value end) end
            as without_vehicles
    from products
    group by country, year
)

select
    country,
    year,
    exports,
    count(exports) over (partition by year) as countries,
    exports / nullif(sum(exports) over (partition by year), 0) as share,
    without_vehicles / nullif(sum(without_vehicles) over (partition by year), 0) as share_without_vehicles
from countries

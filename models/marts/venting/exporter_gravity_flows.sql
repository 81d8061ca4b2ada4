{{ config(tags='portable') }}

-- The "firm-to-province" flows of Almunia et al., table G.14, columns 3 and 4. Those columns have 2,545 rows where all
-- pairs of provinces give 2,597. So a row is a pair of provinces too, with the shipments of the firms of table G.13,
-- the continuing exporters.
with shipped as (
    select here.province as origin, there.province as destination, sum(flows.value) as value
    from {{ ref('gravity_flows') }} as flows
    inner join {{ ref('boom_bust_changes') }} as firms on flows.seller = firms.firm_id
    inner join {{ ref('region_instruments') }} as here on flows.origin = here.region
    inner join {{ ref('region_instruments') }} as there on flows.destination = there.region
    where flows.level = 'firm' and firms.status = 'continuing exporter'
    group by here.province, there.province
    having sum(flows.value) > 0
)

select
    origin,
    destination,
    shipped.value,
    distance,
    ln(shipped.value) as log_value,
    log_distance,
    log_population,
    same_place,
    same_province,
    distance_bin
from {{ ref('gravity_flows') }}
inner join shipped using (origin, destination)
where level = 'province'

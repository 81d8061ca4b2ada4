with sellers as (
    select distinct firm_id, region from {{ ref('int_venting_firm_years') }}
),

shipped as (
    select firm_id, coalesce(origin, sellers.region, 'unknown') as origin, destination, value
    from {{ ref('stg_shipments') }}
    left join sellers using (firm_id)
    where dropped_by is null and year = (select gravity_year from {{ ref('venting_settings') }})
),

regions as (
    select region, province, population, has_place, x, y, z, nearest_km from {{ ref('int_regions') }}
    left join {{ ref('int_gravity_means') }} using (region)
),

-- A province lies at its people's centre. A region without coordinates still adds to its people and its flows.
centres as (
    select
        province,
        {% for axis in ['x', 'y', 'z'] %}
        sum(population * {{ axis }}) / sqrt(
            power(sum(population * x), 2) + power(sum(population * y), 2) + power(sum(population * z), 2)
        ) as {{ axis }},
        {% endfor %}
        true as has_place
    from regions
    where has_place and population > 0
    group by province
),

people as (
    select province, sum(population) as population from regions
    group by province
),

nearest as (
    select here.province, min({{ kilometres('here', 'there') }}) as nearest_km
    from centres as here
    inner join centres as there on here.province != there.province
    group by here.province
),

places as (
    select 'region' as kind, region as place, province, population, has_place, x, y, z, nearest_km from regions
    union all
    select 'province' as kind, province as place, province, population, has_place, x, y, z, nearest_km
    from people
    left join centres using (province)
    left join nearest using (province)
),

flows as (
    select 'region' as level, 'region' as kind, origin as seller, origin, destination, sum(value) as value from shipped
    group by origin, destination
    union all
    select 'firm' as level, 'region' as kind, firm_id as seller, origin, destination, sum(value) as value from shipped
    where firm_id is not null
    group by firm_id, origin, destination
    union all
    select
        'province' as level,
        'province' as kind,
        here.province as seller,
        here.province as origin,
        there.province as destination,
        sum(value) as value
    from shipped
    inner join regions as here on shipped.origin = here.region
    inner join regions as there on shipped.destination = there.region
    group by here.province, there.province
),

measured as (
    select
        flows.*,
        here.province,
        there.population,
        case when origin = destination then 1 else 0 end as same_place,
        case when here.province = there.province then 1 when here.province != there.province then 0 end
            as same_province,
        -- Within a place, half the way to its nearest neighbour.
        case
            when origin = destination then here.nearest_km / 2
            when here.has_place and there.has_place then {{ kilometres('here', 'there') }}
        end as distance
    from flows
    left join places as here on flows.kind = here.kind and flows.origin = here.place
    left join places as there on flows.kind = there.kind and flows.destination = there.place
)

select
    level,
    seller,
    origin,
    destination,
    province,
    value,
    distance,
    {{ log_of('value') }} as log_value,
    ln(distance) as log_distance,
    {{ log_of('population') }} as log_population,
    same_place,
    same_province,
    case
        {% for edge in [4, 3, 2, 1] %}
        when distance >= {{ nth('distance_bins', edge) }} then {{ edge + 1 }}
        {% endfor %}
        when distance is not null then 1
    end as distance_bin
from measured
cross join {{ ref('stg_settings') }}

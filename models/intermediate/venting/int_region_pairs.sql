-- Every region with every other that can be its market. A view: the pairs stream past, and only their sums are kept.
with pairs as (
    select
        here.region,
        there.region as destination,
        {{ kilometres('here', 'there') }} as distance,
        case when here.province = there.province then 1 else 0 end as same_province,
        there.log_population
    from {{ ref('int_regions') }} as here
    cross join {{ ref('int_regions') }} as there
    where here.has_place and there.is_destination
)

select
    pairs.*,
    ln(distance) as log_distance,
    exp(gravity_population * log_population + gravity_distance * ln(distance)) as pull
from pairs
cross join {{ ref('stg_settings') }}
where region != destination

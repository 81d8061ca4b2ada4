{{ config(materialized='table') }}

-- Means over all other regions, by the baseline weights and by those of tables G.15 to G.17 and I.5, in one pass.
{% set others = ['province', 'firm_gravity', 'bins', 'fixed', 'fixed_province', 'fixed_strong_province'] %}

with pulls as (
    select
        region,
        destination,
        distance,
        pull,
        exp(
            {{ nth('gravity_with_province', 1) }} * log_population
            + {{ nth('gravity_with_province', 2) }} * log_distance
            + {{ nth('gravity_with_province', 3) }} * same_province
        ) as province_pull,
        exp({{ nth('gravity_of_firms', 1) }} * log_population + {{ nth('gravity_of_firms', 2) }} * log_distance)
            as firm_gravity_pull,
        exp({{ nth('gravity_by_bins', 1) }} * log_population + case
            {% for edge in [4, 3, 2, 1] %}
            when distance >= {{ nth('distance_bins', edge) }} then {{ nth('gravity_by_bins', edge + 1) }}
            {% endfor %}
            else 0
        end) as bins_pull,
        exp(log_population - log_distance) as fixed_pull,
        exp(log_population - log_distance + same_province) as fixed_province_pull,
        exp(log_population - log_distance + 1.5 * same_province) as fixed_strong_province_pull
    from {{ ref('int_region_pairs') }}
    cross join {{ ref('stg_settings') }}
)

select
    pulls.region,
    sum(pull) as total_pull,
    sum(pull * boom_vehicles) / sum(pull) as boom_vehicles,
    sum(pull * bust_vehicles) / sum(pull) as bust_vehicles,
    {% for name in others %}
    ln(sum({{ name }}_pull * bust_vehicles) / sum({{ name }}_pull * boom_vehicles)) as {{ name }}_iv,
    {% endfor %}
    {% for x in [
        'buildable_ratio', 'construction_wages_share', 'construction_jobs_share', 'construction_turnover_share'
    ] %}
    sum(pull * {{ x }}) / sum(case when {{ x }} is not null then pull end) as {{ x }},
    {% endfor %}
    min(distance) as nearest_km,
    min(case when high_auto_share = 1 then distance end) as nearest_auto_km
from pulls
inner join {{ ref('int_regions') }} as there on pulls.destination = there.region
group by pulls.region

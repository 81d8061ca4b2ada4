{{ config(materialized='table', schema='intermediate') }}

{% set euro_area = "split('AUT BEL DEU ESP FIN FRA GRC IRL ITA LUX NLD PRT', ' ')" %}

with shipped as (
    select max(year) as year from {{ ref('stg_shipments') }}
    cross join {{ source('raw', 'settings') }}
    where dropped_by is null and year <= boom_end
)

select
    home,
    boom_start,
    boom_end,
    bust_start,
    bust_end,
    coalesce(gravity_year, shipped.year, boom_end) as gravity_year,
    coalesce(exposure_year, boom_start - 1) as exposure_year,
    gravity_population,
    gravity_distance,
    distance_bins,
    coalesce(peers, case when array_contains({{ euro_area }}, home) then {{ euro_area }} end) as peers
from {{ source('raw', 'settings') }}
cross join shipped

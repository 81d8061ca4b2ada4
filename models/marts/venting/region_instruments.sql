{% set construction = ['wages', 'jobs', 'turnover'] %}

with national_years as (
    select
        period,
        {% for x in construction %}
        sum(construction_{{ x }}) as {{ x }},
        {% endfor %}
        sum(tourists) as tourists
    from {{ ref('int_region_rows') }}
    group by period, year
),

nation as (
    select
        {% for x in construction %}
        {{ boom_to_bust(x) }} as {{ x }},
        {% endfor %}
        {{ boom_to_bust('tourists') }} as tourists
    from national_years
)

select
    region,
    own.province,
    own.latitude,
    own.longitude,
    own.population,
    case
        when not own.has_vehicles then 'lacks vehicles or population in some year'
        when not own.has_place then 'lacks coordinates'
        when not own.is_destination then 'lacks population in the gravity year'
        else 'complete'
    end as status,
    case when own.has_vehicles then own.bust_vehicles - own.boom_vehicles end as vehicles_change,
    case when own.has_vehicles then ln(own.bust_vehicles / own.boom_vehicles) end as local_iv,
    ln(around.bust_vehicles / around.boom_vehicles) as gravity_iv,
    around.bust_vehicles - around.boom_vehicles as level_iv,
    around.province_iv,
    around.bins_iv,
    around.firm_gravity_iv,
    around.fixed_iv,
    around.fixed_province_iv,
    around.fixed_strong_province_iv,
    {{ log_of('around.buildable_ratio') }} as land_iv,
    nation.tourists * sum(own.early_tourists) over (partition by own.province)
    / nullif(sum(own.early_population) over (partition by own.province), 0) as tourism_iv,
    {% for x in construction %}
    nation.{{ x }} * around.construction_{{ x }}_share as construction_{{ x }}_iv,
    {% endfor %}
    own.region_temp_share_change,
    own.region_financial_cost_boom,
    own.manufacturing_jobs_growth,
    own.bank_offices_growth,
    own.land_price_growth,
    own.high_auto_share,
    case when own.auto_jobs > auto_jobs_above then 1 when own.auto_jobs is not null then 0 end as has_auto_maker,
    case when around.nearest_auto_km <= auto_km then 1 else own.high_auto_share end as near_auto
from {{ ref('int_regions') }} as own
left join {{ ref('int_gravity_means') }} as around using (region)
cross join nation
cross join {{ ref('stg_settings') }}

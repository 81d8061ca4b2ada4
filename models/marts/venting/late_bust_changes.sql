-- Table G.5: the bust starts one or two years later.
with delays as (
    select 1 as delay
    union all
    select 2 as delay
),

windows as (
    select delay, bust_start + delay as first_year from delays
    cross join {{ ref('stg_settings') }}
),

around as (
    select region, delay, {{ boom_to_bust('vehicles_around') }} as gravity_iv
    from {{ ref('region_years') }}
    cross join windows
    where period = 'boom' or year >= first_year
    group by region, delay
),

changes as (
    select
        firm_id,
        delay,
        sector,
        region,
        {{ boom_to_bust('exports') }} as exports_growth,
        {{ boom_to_bust('domestic_sales') }} as domestic_growth,
        {{ boom_to_bust('sales') }} as sales_growth,
        {{ boom_to_bust('wage') }} as wage_growth
    from {{ ref('int_venting_firm_years') }}
    cross join windows
    where left_out is null and (period = 'boom' or year >= first_year)
    group by firm_id, delay, sector, region
)

select firm_id, delay, sector, region, province, exports_growth, domestic_growth, sales_growth, wage_growth, gravity_iv
from changes
left join around using (region, delay)
left join {{ ref('int_regions') }} using (region)
where exports_growth is not null and domestic_growth is not null

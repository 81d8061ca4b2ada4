with changes as (
    select
        firm_id,
        sector,
        region,
        count(*) as periods,
        {{ boom_to_bust('exports') }} as exports_growth,
        {{ boom_to_bust('domestic_sales') }} as domestic_growth,
        {{ boom_to_bust('sales') }} as sales_growth,
        {{ boom_to_bust('wage') }} as wage_growth,
        {{ boom_to_bust('capital') }} as capital_growth,
        {{ mean_in('boom', 'sales') }} as boom_sales,
        {{ mean_in('boom', 'employment') }} as boom_employment,
        {{ mean_in('boom', 'exports / sales') }} as boom_export_share,
        {{ mean_in('boom', 'export_years') }} as boom_export_years
    from {{ ref('int_boom_bust_means') }}
    group by firm_id, sector, region
),

destinations as (
    select firm_id, count(distinct country) as boom_destinations
    from {{ ref('firm_trade') }}
    cross join {{ ref('stg_settings') }}
    where flow = 'export' and year between boom_start and boom_end
    group by firm_id
),

-- Table I.5, column 5: vehicles where the firm itself sold.
own_markets as (
    select firm_id, {{ log_change('sum(value * boom_vehicles)', 'sum(value * bust_vehicles)') }} as sales_shares_iv
    from {{ ref('stg_shipments') }} as shipped
    inner join {{ ref('int_regions') }} as there on shipped.destination = there.region
    where dropped_by is null and has_vehicles and year = (select gravity_year from {{ ref('venting_settings') }})
    group by firm_id
)

select
    firm_id,
    sector,
    region,
    places.province,
    case
        when periods < 2 then 'not seen in both periods'
        when exports_growth is null then 'does not export in both periods'
        when domestic_growth is null then 'does not sell at home in both periods'
        else 'continuing exporter'
    end as status,
    exports_growth,
    domestic_growth,
    sales_growth,
    wage_growth,
    capital_growth,
    boom_sales,
    boom_employment,
    boom_export_share,
    boom_export_years,
    boom_destinations,
    case
        when array_contains(auto_linked_sectors, sector) then 1
        when {{ nth('auto_linked_sectors', 1) }} is not null then 0
    end as auto_linked,
    places.local_iv,
    places.gravity_iv,
    sales_shares_iv
from changes
left join {{ ref('region_instruments') }} as places using (region)
left join destinations using (firm_id)
left join own_markets using (firm_id)
cross join {{ ref('stg_settings') }}

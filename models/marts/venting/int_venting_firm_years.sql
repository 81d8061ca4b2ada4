{{ config(materialized='table', schema='intermediate') }}

with accounts as (
    select
        panel.*,
        {{ period_of('year') }} as period,
        -- A firm keeps the sector and region of its last year in the boom, or else of its first in the bust.
        case when year <= boom_end then year else -year end as precedence
    from {{ ref('firm_panel') }} as panel
    cross join {{ ref('stg_settings') }}
    where {{ period_of('year') }} is not null and coalesce(country = home, true)
),

firms as (
    select
        firm_id,
        {{ latest_known('industry') }} as industry,
        {{ latest_known('region') }} as region,
        coalesce(min(currency) != max(currency), false) or min(source) != max(source) as changes_units
    from accounts
    group by firm_id
),

located as (
    select
        firm_id,
        max_by(label, case when year > boom_end then -year else coalesce(year, 0) end) as region
    from {{ ref('firm_variables') }}
    cross join {{ ref('stg_settings') }}
    where variable = 'region' and label is not null
    group by firm_id
),

customs as (
    select firm_id, year, sum(value) as value from {{ ref('firm_trade') }}
    where flow = 'export'
    group by firm_id, year
),

-- Some months of customs are no year's exports, and a firm that they lack may have exported in the others.
whole_years as (
    select year from {{ ref('int_customs_years') }}
    cross join {{ ref('stg_settings') }}
    where flow = 'export' and (months = 12 or not same_months)
),

years as (
    select
        firm_id,
        year,
        period,
        left(firms.industry, sector_digits) as sector,
        coalesce(located.region, firms.region) as region,
        sales,
        case
            when accounts.exports is not null then accounts.exports
            when year in (select whole_years.year from whole_years)
                then coalesce(customs.value * coalesce(customs_rate, 1), 0)
            when blank_exports_are_zero and customs.value is null then 0
        end as exports,
        accounts.exports is null and customs.value is not null as uses_customs,
        employment,
        wage_bill,
        materials,
        capital,
        coalesce(value_added, sales - materials) as value_added,
        changes_units
    from accounts
    inner join firms using (firm_id)
    left join located using (firm_id)
    left join customs using (firm_id, year)
    cross join {{ ref('stg_settings') }}
    where
        array_contains(venting_sectors, left(firms.industry, sector_digits))
        or ({{ nth('venting_sectors', 1) }} is null and firms.industry is not null)
)

select
    *,
    sales - exports as domestic_sales,
    case when employment > 0 and wage_bill > 0 then wage_bill / employment end as wage,
    case
        when changes_units then 'the firm changes its currency or source'
        when not coalesce(sales > 0, false) then 'no sales'
        when exports is null then 'exports are unknown'
        when exports < 0 or exports > sales then 'exports are negative or above sales'
    end as left_out
from years

{{ config(materialized='table', schema='intermediate') }}

with filed as (
    select
        panel.*,
        {{ period_of('year') }} as period,
        -- A firm keeps the sector and region of its last year in the boom, or else of its first in the bust.
        case when year <= boom_end then year else -year end as precedence
    from {{ ref('firm_panel') }} as panel
    cross join {{ ref('stg_settings') }}
    where {{ period_of('year') }} is not null and coalesce(country = home, true)
),

commonest as (
    select currency from filed
    group by currency
    order by count(*) desc, currency asc nulls last
    limit 1
),

-- Amounts are in the commonest currency, at each year's rate. Without a rate they stay as they were filed.
accounts as (
    select
        filed.*,
        coalesce(conversions.rate, 1) as rate,
        coalesce(conversions.to_currency, filed.currency) as converted_to,
        coalesce(conversions.rate is null and filed.currency != commonest.currency, false) as lacks_rate
    from filed
    cross join commonest
    left join {{ ref('int_conversions') }} as conversions
        on {{ converts('conversions', 'filed.currency', 'commonest.currency', 'filed.year') }}
),

firms as (
    select
        firm_id,
        {{ latest_known('industry') }} as industry,
        {{ latest_known('region') }} as region,
        coalesce(min(converted_to) != max(converted_to), false) or min(source) != max(source) as changes_units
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

customs_rates as (
    select coalesce(currency, '') as rate_currency, year as rate_year, rate as from_customs
    from {{ ref('customs_rates') }}
),

whole as (
    select year from {{ ref('int_whole_export_years') }}
),

years as (
    select
        firm_id,
        year,
        period,
        left(firms.industry, sector_digits) as sector,
        coalesce(located.region, firms.region) as region,
        converted_to as currency,
        sales * rate as sales,
        case
            when accounts.exports is not null then accounts.exports * rate
            when year in (select whole.year from whole)
                -- Without a rate not even a 0 stands, or the year would have only the firms that do not export.
                then coalesce(customs.value, 0) * from_customs
            when blank_exports_are_zero and customs.value is null then 0
        end as exports,
        accounts.exports is null and customs.value is not null as uses_customs,
        employment,
        wage_bill * rate as wage_bill,
        materials * rate as materials,
        capital * rate as capital,
        coalesce(value_added, sales - materials) * rate as value_added,
        changes_units,
        lacks_rate or (
            accounts.exports is null and from_customs is null and year in (select whole.year from whole)
        ) as lacks_rate
    from accounts
    inner join firms using (firm_id)
    left join located using (firm_id)
    left join customs using (firm_id, year)
    left join customs_rates on year = rate_year and coalesce(converted_to, '') = rate_currency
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
        when lacks_rate then 'no exchange rate'
        when exports is null then 'exports are unknown'
        when exports < 0 or exports > sales then 'exports are negative or above sales'
    end as left_out
from years

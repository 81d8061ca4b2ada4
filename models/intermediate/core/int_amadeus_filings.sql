-- Each filing with the first rule that it fails, after Kalemli-Özcan et al. (NBER 21558).
with labelled as (
    select
        filings.{{ all_columns_but(['currency']) }},
        case when converted.file_id is null then filings.currency else converted.table_currency end as currency
    from {{ ref('stg_amadeus') }} as filings
    left join {{ ref('int_amadeus_currencies') }} as converted on filings.file_id = converted.file_id
),

checked as (
    select
        *,
        case
            when dropped_by is not null then dropped_by
            when firm_id is null or year is null then 'no firm or year'
            when coalesce(
                sales, employment, wage_bill, materials, capital, value_added, exports, imports, total_assets
            ) is null then 'no accounts'
        end as fault
    from labelled
),

sequenced as (
    select
        *,
        total_assets / nullif(lag(total_assets) over history, 0) as asset_growth,
        units != lag(units) over history as units_changed,
        count(*) over (partition by fault, currency) as filings_in_currency,
        abs(year(closing_date) * 12 + month(closing_date) - (year * 12 + 12)) as months_from_year_end
    from checked
    window history as (
        partition by fault, firm_id, basis, currency, total_assets is null
        order by year, closing_date nulls last, file_id, total_assets
    )
),

judged as (
    select
        *,
        max(case when least(total_assets, capital, sales, employment) < 0 or employment > 2e6 then 1 else 0 end)
            over firm as is_impossible,
        -- A thousandfold, give or take real growth of up to five times.
        max(case when units_changed and (asset_growth > 200 or asset_growth < 0.005) then 1 else 0 end)
            over firm as has_unit_error,
        dense_rank() over (
            partition by fault, firm_id, year
            order by
                case basis when 'unconsolidated' then 1 when 'other' then 2 else 3 end,
                months_from_year_end asc nulls last,
                abs(coalesce(months, 12) - 12),
                closing_date desc nulls last,
                filings_in_currency desc,
                currency asc nulls last
        ) as preference
    from sequenced
    window firm as (partition by fault, firm_id)
)

select
    file_id,
    firm_id,
    year,
    country,
    industry,
    region,
    currency,
    sales,
    employment,
    wage_bill,
    materials,
    capital,
    value_added,
    exports,
    imports,
    basis,
    months,
    case
        when fault is not null then fault
        when is_impossible = 1 then 'firm has impossible accounts'
        when has_unit_error = 1 then 'firm has an error of units'
        when preference > 1 then 'another filing is preferred'
    end as dropped_by
from judged

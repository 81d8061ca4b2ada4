-- Units of the accounts' currency for one of customs'. Yearly rates come first; `customs_rate` never fills a gap.
with currencies as (
    select currency from {{ ref('int_firm_accounts') }}
    union distinct
    select given_currency as currency from {{ ref('stg_settings') }}
    union distinct
    select currency from {{ ref('int_link_currencies') }}
),

-- Euros from before home had them are its former currency at the legal rate, if its register was restated.
restated as (
    select conversions.year, conversions.rate / nations.per_euro as rate
    from {{ ref('int_national_currencies') }} as nations
    inner join {{ ref('stg_settings') }} as settings on nations.country = settings.home
    inner join {{ ref('int_conversions') }} as conversions
        on settings.customs_currency = conversions.from_currency and nations.currency = conversions.to_currency
    where nations.is_restated and conversions.year < nations.euro_since and settings.customs_currency != 'EUR'
),

pairs as (
    select
        currencies.currency,
        years.year,
        coalesce(restated.rate, conversions.rate) as rate,
        customs_rate,
        case
            when count(coalesce(restated.rate, conversions.rate)) over (partition by currencies.currency) > 0
                then 'exchange_rates'
            when customs_rate is not null then 'customs_rate'
            when currencies.currency = customs_currency then 'same currency'
            -- Whoever loads rates has several currencies, and must say which is the accounts'.
            when currencies.currency is null and not units_differ and not has_rates then 'assumed the same'
            else 'unknown'
        end as basis
    from currencies
    cross join (select distinct year from {{ ref('int_customs_years') }}) as years
    cross join {{ ref('stg_settings') }} as settings
    cross join {{ ref('int_customs_evidence') }}
    cross join (select count(*) > 0 as has_rates from {{ ref('exchange_rates') }}) as loaded
    left join {{ ref('int_conversions') }} as conversions
        on {{ converts('conversions', 'settings.customs_currency', 'currencies.currency', 'years.year') }}
    left join restated on currencies.currency = 'EUR' and years.year = restated.year
)

select
    currency,
    year,
    case basis when 'exchange_rates' then rate when 'customs_rate' then customs_rate when 'unknown' then null else 1 end
        as rate,
    basis
from pairs

{{ config(materialized='table', schema='intermediate') }}

-- From the currency of a firm's accounts to that of its country's price indices and national accounts.
with filed as (
    select distinct source, country, coalesce(currency, '') as currency, year from {{ ref('int_placed_accounts') }}
),

wanted as (
    select * from filed
    union distinct
    select source, country, currency, price_year as year from filed
    cross join (select distinct price_year from {{ ref('int_price_series') }}) as prices
),

editions as (
    select country, max(year) as last_year from {{ ref('industry_accounts') }}
    group by country
),

pairs as (
    select
        wanted.*,
        nations.currency as own_currency,
        conversions.rate as market_rate,
        case
            when wanted.currency = nations.currency then 1
            when
                wanted.currency = 'EUR'
                and (wanted.year >= euro_since or euro_since = 1999 or (wanted.source = 'firms' and is_restated))
                then per_euro
        end as legal_rate,
        -- Publishers restate all years of a country that had the euro when they published, as WIOD did in 2016.
        case when euro_since <= greatest(coalesce(editions.last_year, 0), 2016) then per_euro end as per_published_euro
    from wanted
    left join {{ ref('int_national_currencies') }} as nations on wanted.country = nations.country
    left join editions on wanted.country = editions.country
    left join {{ ref('int_conversions') }} as conversions
        on {{ converts('conversions', 'wanted.currency', 'nations.currency', 'wanted.year') }}
),

judged as (
    select
        pairs.*,
        case
            when currency = '' or own_currency is null then 'not named'
            when legal_rate is not null then 'same money'
            when count(case when legal_rate is null then market_rate end) over same_pair > 0 then 'exchange_rates'
            when currency = 'USD' and given_currency = 'USD' and source = 'firms' then 'assumed the same'
            else 'no rates'
        end as basis
    from pairs
    cross join {{ ref('stg_settings') }}
    window same_pair as (partition by source, country, currency)
),

rates as (
    select
        *,
        case
            when basis in ('not named', 'assumed the same') then 1
            else coalesce(legal_rate, market_rate) / coalesce(per_published_euro, 1)
        end as rate
    from judged
)

select
    source,
    country,
    currency,
    year,
    case when per_published_euro is null then own_currency else 'EUR' end as national_currency,
    rate,
    basis,
    -- Into the national currency at the year's rate, and back at that of the price year. Without rates, as filed.
    case
        when bool_or(basis = 'no rates') over same_pair then 1
        else rate / max(case when year = price_year then rate end) over same_pair
    end as to_constant_rate
from rates
cross join (select max(price_year) as price_year from {{ ref('int_price_series') }}) as prices
window same_pair as (partition by source, country, currency)

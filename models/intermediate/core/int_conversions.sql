{{ config(materialized='table') }}

-- What an amount is multiplied by to change its currency in a year. The macro `rate_between` reads it.
with used as (
    select currency from {{ ref('int_firm_accounts') }}
    union distinct
    select given_currency as currency from {{ ref('stg_settings') }}
    union distinct
    select customs_currency as currency from {{ ref('stg_settings') }}
    union distinct
    select currency from {{ ref('int_national_currencies') }}
    union distinct
    select 'EUR' as currency
    union distinct
    select 'USD' as currency
),

rates as (
    select * from {{ ref('exchange_rates') }}
    where currency in (select used.currency from used)
),

years as (
    select year from {{ ref('exchange_rates') }}
    union distinct
    select year from {{ ref('int_firm_accounts') }}
    union distinct
    select price_year as year from {{ ref('int_price_series') }}
),

-- A legal rate holds beyond the years that are loaded. The euro's first members have no other rate to it.
fixed as (
    select currency, successor, year, per_successor
    from {{ ref('former_currencies') }}
    cross join years
    where
        (successor != 'EUR' or year >= replaced_in or replaced_in = 1999)
        and currency in (select used.currency from used) and exists (select 1 from {{ ref('exchange_rates') }})
),

candidates as (
    select currency as from_currency, successor as to_currency, year, 1 / per_successor as rate, 1 as preference
    from fixed
    union all
    select successor as from_currency, currency as to_currency, year, per_successor as rate, 1 as preference
    from fixed
    union all
    select
        origin.currency as from_currency,
        goal.currency as to_currency,
        origin.year,
        goal.per_usd / origin.per_usd as rate,
        2 as preference
    from rates as origin
    inner join rates as goal on origin.year = goal.year and origin.currency != goal.currency
)

select from_currency, to_currency, year, min_by(rate, preference) as rate
from candidates
group by from_currency, to_currency, year

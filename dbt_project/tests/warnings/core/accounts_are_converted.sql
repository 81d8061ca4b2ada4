{{ config(severity='warn') }}

with prices as (
    select max(price_year) as price_year from {{ ref('int_price_series') }}
),

priced as (
    select distinct country from {{ ref('int_price_series') }}
),

unconverted as (
    select firm_id, year, currency, is_deflated from {{ ref('int_common_accounts') }}
    where lacks_rate
)

select
    concat(
        'Some firms (', count(distinct firm_id), ') report in another currency than the commonest, such as ',
        min(currency), ', and are not converted, so they are not pooled with the others. Load `exchange_rates` for ',
        case
            when is_deflated then concat(max(price_year), ', or set `price_year` under [accounts] to a year with rates')
            else concat('their years, from ', min(year))
        end, '.'
    ) as warning
from unconverted
cross join prices
group by is_deflated
union all
select
    concat(
        count(*), ' firm-years of `firms` are in another currency than the links, with no exchange rate, so their ',
        'amounts are unknown beside those. The first is in ', min(year), '. Load the rates into `exchange_rates`.'
    ) as warning
from {{ ref('int_register') }}
where lacks_rate and exists (select 1 from {{ ref('int_link_totals') }})
having count(*) > 0
union all
select
    concat(
        'Accounts in ', currency, ' cannot be deflated by the prices of ', country, ' in every year, because ',
        '`exchange_rates` lacks ', min(year), '. Their real amounts are then null. Load the missing rates',
        case when bool_or(year = price_year) then ', or set `price_year` under [accounts]' else '' end, '.'
    ) as warning
from {{ ref('int_national_rates') }}
cross join prices
where
    basis = 'exchange_rates' and rate is null
    and (country in (select priced.country from priced) or '' in (select priced.country from priced))
group by currency, country
union all
select
    concat(
        'A file in `amadeus` has rates from the original currency, so its amounts seem to be converted, and nothing ',
        'says to what. Name their currency in an [[extract]] block, as in `constants = { currency = "EUR" }`.'
    ) as warning
from {{ ref('int_amadeus_currencies') }}
where table_currency is null
having count(*) > 0

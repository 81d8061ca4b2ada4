{{ config(severity='warn') }}

-- Only the currencies and years in which customs stand in for a firm's accounts are spoken of.
with needed as (
    select currency, year from {{ ref('int_converted_trade') }}
    where uses_customs and sales is not null and purchases is not null
    union distinct
    select currency, year from {{ ref('int_venting_firm_years') }}
    cross join {{ ref('stg_settings') }}
    where uses_customs and (customs_rate is not null or exists (select 1 from {{ ref('region_instruments') }}))
),

rates as (
    select rates.*, customs_currency, customs_rate
    from {{ ref('customs_rates') }} as rates
    inner join needed on rates.year = needed.year and coalesce(rates.currency, '') = coalesce(needed.currency, '')
    cross join {{ ref('stg_settings') }}
)

select
    case
        when basis = 'assumed the same'
            then concat(
                'Trade is taken from customs where the accounts have no imports or exports, as if both were in one ',
                'currency. Set `currency` to that of the accounts, and load `exchange_rates` if it is not ',
                customs_currency, '.'
            )
        when basis = 'customs_rate'
            then concat(
                '`customs_rate` converts customs at one rate in every year, so any move of the exchange rate passes ',
                'for a change in trade and in domestic sales. Set `currency`, and load `exchange_rates` if it is not ',
                customs_currency, '.'
            )
        when currency is null
            then concat(
                'Customs are in ', customs_currency, ', and the accounts name no currency and seem to have another. ',
                'What needs both is left out. Set `currency` and load `exchange_rates`, or set `customs_rate` under ',
                '[network].'
            )
        else concat(
            'Customs are in ', customs_currency, ' and the accounts in ', currency, ', with no exchange rate in ',
            count(*), ' of the years, the first being ', min(year), '. What needs both is left out in those years. ',
            'Load the rates into `exchange_rates`, or set `customs_currency` if customs are in ', currency, '.'
        )
    end as warning
from rates
where rate is null or basis in ('assumed the same', 'customs_rate')
group by basis, currency, customs_currency
union all
select distinct '`customs_rate` is not used, because `exchange_rates` has yearly rates. Remove it.' as warning
from rates
where basis = 'exchange_rates' and customs_rate is not null

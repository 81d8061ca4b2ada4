{{ config(severity='warn') }}

with rates as (
    select
        *,
        case
            when year = lag(year) over history + 1 then per_usd / lag(per_usd) over history
        end as change
    from {{ ref('exchange_rates') }}
    where source != 'fixed' and currency in (select used.from_currency from {{ ref('int_conversions') }} as used)
    window history as (partition by currency order by year)
),

faults as (
    select currency, year, 'has two values in one file, and is unknown. Keep one' as fault
    from {{ ref('int_exchange_rate_rows') }}
    where dropped_by = 'conflicting rates' and publisher = 'own'
    union all
    select currency, year, 'is not 1, so its file may quote against another currency than the dollar' as fault
    from {{ ref('int_exchange_rate_rows') }}
    where dropped_by = 'the dollar itself' and publisher = 'own' and per_usd != 1
    union all
    select currency, year, 'looks upside down. `per_usd` is units of the currency for one dollar' as fault
    from rates
    where
        source = 'own' and year >= 1999 and case
            when currency in ('EUR', 'GBP') then per_usd > 1.25
            else per_usd < 0.2
        end
    union all
    select
        currency,
        year,
        'is a hundredfold away from the year before. If the currency was redenominated, give each its code' as fault
    from rates
    where change not between 0.01 and 100 and year >= 1995
)

select concat('In `exchange_rates`, the rate of ', currency, ' in ', min(year), ' ', fault, '.') as warning
from faults
group by currency, fault
union all
select
    concat(
        '`exchange_rates` has no rate that can be used. `sample_ledger` says why. From the WDI, load the series ',
        'PA.NUS.FCRF.'
    ) as warning
from {{ ref('int_exchange_rate_rows') }}
where dropped_by is distinct from 'the dollar itself'
having count(*) > 0 and count(dropped_by) = count(*)

{{ config(severity='warn') }}

select
    concat(
        count(*), ' firm-years with sales have no deflator for their industry and year, so their real amounts are ',
        'null. The first is industry ', min(coalesce(industry, 'unknown')), '. Add it to `deflators`, or an index ',
        'without an industry for all the rest.'
    ) as warning
from {{ ref('real_accounts') }} as real_values
inner join (select firm_id, year, sales as nominal_sales from {{ ref('int_firm_accounts') }}) as accounts
    on real_values.firm_id = accounts.firm_id and real_values.year = accounts.year
left join (
    select source, country, currency, year, to_constant_rate from {{ ref('int_national_rates') }}
) as rates
    on
        real_values.source = rates.source and coalesce(real_values.country, '') = rates.country
        and coalesce(real_values.currency, '') = rates.currency and real_values.year = rates.year
where is_deflated and sales is null and nominal_sales > 0 and to_constant_rate is not null
having count(*) > 0
union all
select
    concat(
        count(distinct concat_ws('|', country, code, kind)), ' price series have no value for ', min(price_year),
        ', and are not used. Set `price_year` under [accounts] to a year that they have.'
    ) as warning
from {{ ref('int_price_series') }}
where price is null
having count(*) > 0
union all
select concat(count(*), ' rows of price indices give one cell two values, and are not used. Keep one.') as warning
from {{ ref('int_price_rows') }}
where dropped_by = 'conflicting values'
having count(*) > 0

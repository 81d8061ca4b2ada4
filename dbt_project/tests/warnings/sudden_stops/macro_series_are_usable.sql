{{ config(severity='warn') }}

with cells as (
    select * from {{ ref('int_macro_rows') }}
),

spans as (
    select country, variable, edition, count(distinct year) as years
    from cells
    where dropped_by is null or dropped_by = 'series is in a preferred edition'
    group by country, variable, edition
),

-- Inflows pay for a current account deficit, so the two should have opposite signs.
signs as (
    select country, avg(sign(financial_account * current_account)) as agreement
    from {{ ref('country_panel') }}
    where flow_measure = 'financial_account'
    group by country
),

named as (
    select country from {{ ref('country_panel') }}
    union distinct
    select country from {{ ref('sudden_stops') }}
),

oddities as (
    select 'variables are not ones that tradewake reads. If one should be, rename it' as oddity, lower(code) as example
    from cells
    where dropped_by = 'variable is not used' and publisher = 'own'
    union all
    select 'series have an impossible value, which is left out' as oddity, concat(country, ' ', variable) as example
    from cells
    where dropped_by = 'impossible value'
    union all
    select
        'series have two values for a year in one file, and both are left out. Give yearly figures' as oddity,
        concat(country, ' ', variable) as example
    from cells
    where dropped_by = 'file has two values'
    union all
    select
        'series are taken from an edition with under half the years of another. See `macro_series`' as oddity,
        concat(country, ' ', variable) as example
    from spans
    where variable != 'population' -- its latest value is what counts
    group by country, variable
    having 2 * max(case when edition = 1 then years end) < max(years)
    union all
    select
        'countries are no ISO3 code. If one is a group, leave it out with `drop`' as oddity, country as example
    from named
    where country not in (select country from {{ ref('countries') }})
    union all
    select
        concat(
            'countries have a `financial_account` whose sign the current account does not confirm. ',
            'Call it `net_inflows` if inflows are positive, or `financial_account_bpm6` if outflows are'
        ) as oddity, country as example
    from signs
    inner join {{ ref('macro_series') }} using (country)
    where code = 'FINANCIAL_ACCOUNT' and coalesce(agreement, 1) > 0
    union all
    select
        concat(
            'WEO series come from a file that does not date its figures, so forecasts pass for data. ',
            'Give its year and month as `vintage`, under `constants`'
        ) as oddity,
        concat_ws(' ', country, code) as example
    from {{ ref('stg_macro') }}
    where publisher = 'WEO' and code in (select code from {{ ref('macro_variables') }}) and file_id not in (
        select file_id from {{ ref('stg_macro') }}
        where vintage is not null or last_actual_year is not null
    )
)

select concat('In macro, some ', oddity, ' (', count(distinct example), ', such as ', min(example), ').') as warning
from oddities
group by oddity

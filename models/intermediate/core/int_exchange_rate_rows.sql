{{ config(materialized='table') }}

-- Each rate with its currency, and the first rule that it fails. Publishers quote countries, and restate a country's
-- past in the currency that it has when they publish. Only the WDI leaves the years before the euro as they were.
with placed as (
    select
        rates.*,
        present.currency as present_currency,
        former.currency as former_currency,
        former.per_successor,
        former.successor = 'EUR' and rates.year < former.replaced_in as is_before_euro,
        coalesce(rates.edition < former.replaced_in, false) as is_older_edition
    from {{ ref('stg_exchange_rates') }} as rates
    left join {{ ref('country_currencies') }} as present on rates.country = present.country
    left join {{ ref('former_currencies') }} as former
        on present.country = former.country and present.currency = former.successor
),

named as (
    select
        file_id,
        publisher,
        series,
        country,
        year,
        dropped_by,
        case
            when currency is not null then currency
            when is_before_euro or is_older_edition then former_currency
            when present_currency != 'EUR' or year >= 1999 then present_currency
        end as currency,
        -- A "euro" before a country joined is its own currency at the later fixed rate, and no market's euro.
        per_usd * case
            when not coalesce(is_before_euro, false) then 1
            -- Editions differ, and where the two units are far apart the size of the quote tells which it is.
            when per_successor > 3 then case when per_usd < sqrt(per_successor) then per_successor else 1 end
            when publisher = 'WIOD' and not is_older_edition then per_successor
            else 1
        end as per_usd
    from placed
),

checked as (
    select
        *,
        case
            when dropped_by is not null then dropped_by
            when series != 'PA.NUS.FCRF' then 'not the official rate'
            when year is null or not coalesce(per_usd > 0, false) then 'no year or positive rate'
            when currency is null then 'currency is unknown'
            when currency = 'USD' then 'the dollar itself'
        end as fault
    from named
),

quotes as (
    select file_id, currency, year, median(per_usd) as usual_rate from checked
    where fault is null
    group by file_id, currency, year
)

select
    currency,
    year,
    per_usd,
    publisher,
    case
        when fault is not null then fault
        when dense_rank() over (partition by fault, currency, year order by publisher = 'own' desc, file_id desc) > 1
            then 'rate is in a preferred file'
        -- The margins are for rounding, and for the members of a union, whose yearly means differ a little.
        when max(per_usd) over same_cell > 1.0001 * min(per_usd) over same_cell or abs(per_usd / usual_rate - 1) > 0.01
            then 'conflicting rates'
    end as dropped_by
from checked
left join quotes using (file_id, currency, year)
window same_cell as (partition by fault, file_id, currency, country, year)

{{ config(materialized='table') }}

-- Where firms report products several times a year, a year with fewer of those periods than the fullest is partial.
-- Where they report once, dates are those of their accounts' closing, and every year is whole.
with years as (
    select
        year,
        count(distinct date_month) as periods,
        count(distinct firm_id) as firms,
        count(date_month) as reports
    from (
        select distinct firm_id, year, date_month from {{ ref('stg_products') }}
        where dropped_by is null
    ) as dated
    group by year
)

select
    year,
    case
        when periods > 0 and max(reports / firms) over () > 1.5
            then cast(round(12 * periods / max(periods) over ()) as integer)
        else 12
    end as months
from years

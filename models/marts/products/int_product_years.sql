{{ config(materialized='table', schema='intermediate') }}

{% set many_exporters = 20 %}

with reports as (
    select firm_id, year, date_month, max(export_sales) > 0 as exports
    from {{ ref('stg_products') }}
    where dropped_by is null
    group by firm_id, year, date_month
),

years as (
    select
        year,
        count(distinct date_month) as periods,
        count(date_month) / count(distinct firm_id) as reports_per_firm,
        count(distinct case when exports then firm_id end) as exporters
    from reports
    group by year
)

select
    year,
    -- Where firms report several times a year, a year with fewer of those periods than the fullest is partial. Where
    -- they report once, dates are those of their accounts' closing.
    case
        when periods > 0 and max(reports_per_firm) over () > 1.5
            then cast(round(12 * periods / max(periods) over ()) as integer)
        else 12
    end as months,
    -- Where other years have many exporters, one without any did not ask.
    exporters > 0 or max(exporters) over () < {{ many_exporters }} as records_exports
from years

{{ config(materialized='table', schema='intermediate') }}

-- A year is partial if it lacks months that the source has in its other years. Those other years say how many rows a
-- month should have, so that a season without trade, or a month that a small file lacks by chance, is no gap.
with counts as (
    select 'firm_to_firm' as source, 'home' as flow, year, date_month as month, count(*) as row_count
    from {{ ref('stg_firm_to_firm') }}
    where dropped_by is null and year is not null
    group by year, date_month
    union all
    select 'customs' as source, flow, year, date_month as month, count(*) as row_count
    from {{ ref('stg_customs') }}
    where dropped_by is null and year is not null and flow is not null
    group by flow, year, date_month
),

years as (
    select
        source,
        flow,
        year,
        count(month) as months_with_rows,
        count(month) = max(month) - min(month) + 1 as is_one_run,
        sum(row_count) / greatest(count(month), 1) as rows_per_month,
        sum(case when month is not null then row_count else 0 end) > sum(row_count) / 2 as is_dated,
        year = min(year) over (partition by source, flow) as is_first,
        year = max(year) over (partition by source, flow) as is_last
    from counts
    group by source, flow, year
),

months as (
    select
        years.*,
        month,
        coalesce(row_count, 0) as row_count,
        case
            when count(*) over same > 1
                then (sum(coalesce(row_count, 0)) over same - coalesce(row_count, 0)) / (count(*) over same - 1)
            -- The only dated year has itself to go by, if it is a run of well-filled months.
            when is_one_run and rows_per_month >= 50 then rows_per_month
            else 0
        end as usual_rows,
        -- Yearly totals that each bear one date tell nothing of months.
        max(months_with_rows) over same > 1 as tells_months
    from years
    cross join (values (1), (2), (3), (4), (5), (6), (7), (8), (9), (10), (11), (12)) as calendar (month)
    left join counts using (source, flow, year, month)
    where is_dated
    window same as (partition by source, flow, month)
),

-- A few stray rows do not make a month.
gaps as (
    select
        *,
        row_count > usual_rows / 100 as is_there,
        (is_first and month < min(case when row_count > usual_rows / 100 then month end) over same)
        or (is_last and month > max(case when row_count > usual_rows / 100 then month end) over same) as is_at_an_end
    from months
    where tells_months
    window same as (partition by source, flow, year)
),

lacking as (
    select
        source,
        flow,
        year,
        count(case when is_there then 1 end) as months,
        sum(case when not is_there then usual_rows else 0 end) as missing_rows,
        sum(case when is_at_an_end then usual_rows else 0 end) as missing_at_an_end,
        sum(usual_rows) as usual_rows
    from gaps
    group by source, flow, year
)

-- Five expected rows are all absent by chance under once in a hundred times. A gap that may lie anywhere needs more.
select
    source,
    flow,
    year,
    months,
    coalesce(
        (missing_at_an_end >= 5 or missing_rows >= 15) and missing_rows >= usual_rows / 50
        and not array_contains(whole_years, year),
        false
    ) as is_partial
from years
left join lacking using (source, flow, year)
cross join {{ ref('stg_settings') }}

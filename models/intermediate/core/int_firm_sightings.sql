{{ config(materialized='table') }}

-- The first and the last year in which any source shows a firm alive. Links count before the rule that both ends be
-- firms, which a missed filing would fail.
with statuses as (
    select
        file_id,
        firm_id,
        bool_and(is_active) as is_active,
        bool_or(is_active) and bool_or(is_inactive) as changes,
        max(year) as last_year
    from {{ ref('stg_amadeus') }}
    where dropped_by is null
    group by file_id, firm_id
),

-- A status is that of the day of the download, and so holds in the file's last year. In a file where it changes
-- within a firm, it is that of each filing, and says nothing of later years.
downloads as (
    select
        firm_id,
        max(last_year) over (partition by file_id) as last_year,
        is_active and max(case when changes then 1 else 0 end) over (partition by file_id) = 0 as is_alive
    from statuses
),

seen as (
    select panel as source, firm_id, min(year) as first_year, max(year) as last_year
    from {{ ref('int_panel_years') }}
    group by panel, firm_id
    union all
    select 'customs' as source, firm_id, min(year) as first_year, max(year) as last_year
    from {{ ref('int_customs_totals') }}
    where dropped_by is null
    group by firm_id
    {% for side in ['seller', 'buyer'] %}
    union all
    select 'firm_to_firm' as source, firm_id, first_year, last_year
    from (
        select {{ side }} as firm, min(year) as first_year, max(year) as last_year
        from {{ ref('int_links_reported') }}
        group by {{ side }}
    ) as ends
    inner join {{ ref('int_firm_numbers') }} using (firm)
    {% endfor %}
    union all
    select 'status' as source, firm_id, last_year as first_year, last_year from downloads
    where is_alive
),

-- A source of another period may well number its firms otherwise, and nothing would show that.
sources as (
    select source from seen
    group by source
    having
        min(first_year) <= (select max(panels.year) + 1 from {{ ref('int_panel_years') }} as panels)
        and max(last_year) >= (select min(panels.year) - 1 from {{ ref('int_panel_years') }} as panels)
)

select firm_id, min(seen.first_year) as first_seen, max(seen.last_year) as last_seen
from seen
inner join sources using (source)
cross join {{ ref('stg_settings') }}
where source = 'accounts' or array_contains(signs_of_life, source)
group by firm_id

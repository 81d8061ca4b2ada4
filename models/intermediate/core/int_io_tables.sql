{{ config(materialized='table') }}

-- The countries whose domestic flows each table gives, and the one table that serves for each country and year.
with suppliers as (
    select
        table_id,
        edition,
        year,
        from_country as country,
        max(case when use = 'intermediate' and from_country = to_country then 1 else 0 end) as is_described,
        max(case when use = 'intermediate' and from_country != to_country then 1 else 0 end) as exports_inputs,
        max(case when use = 'final' then 1 else 0 end) as has_final_use
    from {{ ref('int_io_checked') }}
    where dropped_by is null
    group by table_id, edition, year, from_country
),

buyers as (
    select distinct table_id, year, to_country as country from {{ ref('int_io_checked') }}
    where dropped_by is null and use = 'intermediate'
),

open_tables as (
    select distinct table_id, year, true as has_outside_buyers
    from buyers
    left join suppliers using (table_id, year, country)
    where coalesce(is_described, 0) = 0
),

tables as (
    select
        *,
        -- A table tells exported inputs only if it follows some from a country that it describes to a buyer abroad.
        max(is_described * exports_inputs) over (partition by table_id, year) = 1 as tells_exports,
        max(has_final_use) over (partition by table_id, year) = 1 as tells_output
    from suppliers
)

select
    table_id,
    edition,
    year,
    country,
    tells_exports,
    tells_output,
    coalesce(has_outside_buyers, false) as has_outside_buyers,
    row_number() over (
        partition by country, year
        order by
            tells_exports desc,
            case edition when 'plain' then 1 when '2016' then 2 when 'icio' then 3 else 4 end,
            table_id desc
    ) = 1 as is_chosen
from tables
left join open_tables using (table_id, year)
where is_described = 1

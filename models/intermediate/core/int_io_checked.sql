-- Each cell of the input-output tables with the first rule that it fails, before a table is chosen.
with cells as (
    select * from {{ ref('stg_wiod') }}
),

-- Plain files are one table, in which a later file's cell replaces an earlier one's.
latest as (
    select year, from_country, from_industry, to_country, to_industry, max(file_id) as file_id
    from cells
    where table_id = 0 and dropped_by is null and value is not null
    group by year, from_country, from_industry, to_country, to_industry
    having min(file_id) < max(file_id)
)

select
    cells.table_id,
    cells.edition,
    year,
    from_country,
    from_industry,
    to_country,
    to_industry,
    cells.use,
    cells.value,
    case
        when cells.dropped_by is not null then cells.dropped_by
        when cells.is_total_row or cells.use = 'total' then 'total, tax or value added'
        when year is null or from_country is null or from_industry is null or to_country is null or to_industry is null
            then 'no year, country or industry'
        when cells.value is null then 'no value'
        when cells.table_id = 0 and cells.file_id < latest.file_id then 'cell is in a later file'
    end as dropped_by
from cells
left join latest using (year, from_country, from_industry, to_country, to_industry)

-- A publisher's file is one table. Plain files are together one table, numbered 0.
with cells as (
    select * from {{ source('raw', 'wiod') }}
),

codes as (
    select * from {{ ref('io_codes') }}
)

select
    file_id,
    case when edition is null then 0 else file_id end as table_id,
    coalesce(edition, 'plain') as edition,
    year,
    from_country,
    from_industry,
    to_country,
    to_industry,
    from_country = 'TOT' or rows_code.code is not null as is_total_row,
    coalesce(columns_code.kind, 'intermediate') as use,
    value,
    {{ common_drop_reason() }} as dropped_by
from cells
left join codes as rows_code on upper(cells.from_industry) = rows_code.code and rows_code.kind != 'final'
left join codes as columns_code on upper(cells.to_industry) = columns_code.code

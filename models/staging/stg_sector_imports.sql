with checked as (
    select
        *,
        coalesce(
            {{ common_drop_reason() }},
            case when sector is null or year is null or value is null then 'no key or value' end
        ) as fault
    from {{ source('raw', 'sector_imports') }}
)

select
    file_id,
    sector,
    year,
    value,
    case
        when fault is not null then fault
        when file_id < max(file_id) over (partition by fault, sector, year) then 'sector and year are in a later file'
    end as dropped_by
from checked

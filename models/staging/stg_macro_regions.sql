with checked as (
    select
        *,
        coalesce({{ common_drop_reason() }}, case when country is null or region is null then 'no region' end) as fault
    from {{ source('raw', 'macro_regions') }}
)

select
    country,
    region,
    case
        when fault is not null then fault
        when row_number() over (partition by fault, country order by file_id desc, region asc) > 1
            then 'country is in another row'
    end as dropped_by
from checked

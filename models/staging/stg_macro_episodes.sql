with checked as (
    select
        *,
        coalesce({{ common_drop_reason() }}, case
            when country is null or start_year is null or end_year is null then 'no country or year'
            when end_year < start_year then 'ends before it starts'
        end) as fault
    from {{ source('raw', 'macro_episodes') }}
)

select
    country,
    start_year,
    end_year,
    regime,
    case
        when fault is not null then fault
        when row_number() over (
            partition by fault, country, start_year order by file_id desc, end_year desc, regime asc nulls last
        ) > 1 then 'episode is in another row'
    end as dropped_by
from checked

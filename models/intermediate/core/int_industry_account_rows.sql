with checked as (
    select
        *,
        case
            when dropped_by is not null then dropped_by
            when country is null or industry is null or year is null or variable is null or value is null
                then 'no key or value'
        end as fault
    from {{ ref('stg_wiod_accounts') }}
)

select
    file_id,
    country,
    industry,
    year,
    variable,
    value,
    case
        when fault is not null then fault
        when row_number() over (
            partition by fault, country, industry, year, variable order by file_id desc, value desc
        ) > 1 then 'cell is in a later file'
    end as dropped_by
from checked

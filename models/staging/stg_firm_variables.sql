with checked as (
    select
        file_id,
        firm_id,
        year,
        lower(variable) as variable,
        value,
        label,
        coalesce(
            {{ common_drop_reason() }},
            rules.reason,
            case
                when firm_id is null or variable is null or (value is null and label is null)
                    then 'no firm, variable or value'
            end
        ) as fault
    from {{ source('raw', 'firm_variables') }}
    left join {{ ref('stg_excluded_firms') }} as rules on {{ excludes('rules', 'firm_id', 'year') }}
)

select
    file_id,
    firm_id,
    year,
    variable,
    value,
    label,
    case
        when fault is not null then fault
        when row_number() over (
            partition by fault, firm_id, year, variable order by file_id desc, value desc, label desc
        ) > 1 then 'cell is in another row'
    end as dropped_by
from checked

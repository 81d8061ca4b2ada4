with checked as (
    select
        file_id,
        firm_id,
        year,
        weight,
        coalesce(
            {{ common_drop_reason() }},
            rules.reason,
            case
                when firm_id is null or year is null then 'no firm or year'
                when weight is null or weight <= 0 then 'no positive weight'
            end
        ) as fault
    from {{ source('raw', 'sampling_weights') }}
    left join {{ ref('stg_excluded_firms') }} as rules on {{ excludes('rules', 'firm_id', 'year') }}
)

select
    file_id,
    firm_id,
    year,
    weight,
    case
        when fault is not null then fault
        when row_number() over (partition by fault, firm_id, year order by file_id desc, weight desc) > 1
            then 'firm and year are in another row'
    end as dropped_by
from checked

with coded as (
    select
        file_id,
        case when product is null then 'industry' else 'product' end as level,
        coalesce(product, industry) as code,
        dependence,
        coalesce(
            {{ common_drop_reason() }},
            case when coalesce(product, industry) is null or dependence is null then 'no code or value' end
        ) as fault
    from {{ source('raw', 'financial_dependence') }}
)

select
    file_id,
    level,
    code,
    dependence,
    case
        when fault is not null then fault
        when row_number() over (partition by fault, level, code order by file_id desc, dependence desc) > 1
            then 'code is in another row'
    end as dropped_by
from coded

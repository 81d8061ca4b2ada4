-- One table for each pair of revisions: weights before a UN table, then the later file.
with checked as (
    select
        file_id,
        from_revision,
        to_revision,
        from_product,
        to_product,
        is_weighted,
        weight,
        case
            when dropped_by is not null then dropped_by
            when not coalesce(length(from_product) = 6 and length(to_product) = 6, false) then 'not a six-digit code'
            when
                not coalesce(weight > 0 and from_revision > 0 and to_revision > 0, false)
                then 'zero weight, or no revision'
        end as fault
    from {{ ref('stg_concordances') }}
)

select
    from_revision,
    to_revision,
    from_product,
    to_product,
    weight,
    case
        when fault is not null then fault
        when file_id != first_value(file_id) over (
            partition by fault, from_revision, to_revision order by is_weighted desc, file_id desc
        ) then 'another table converts these revisions'
    end as dropped_by
from checked

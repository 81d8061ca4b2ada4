select
    file_id,
    from_revision,
    to_revision,
    from_product,
    to_product,
    weight is not null as is_weighted,
    coalesce(weight, 1) as weight,
    {{ common_drop_reason() }} as dropped_by
from {{ source('raw', 'concordances') }}

select
    file_id,
    firm_id,
    year,
    country,
    industry,
    region,
    currency,
    sales,
    employment,
    wage_bill,
    materials,
    capital,
    value_added,
    exports,
    imports,
    {{ common_drop_reason() }} as dropped_by
from {{ source('raw', 'firms') }}

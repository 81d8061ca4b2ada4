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
    months,
    {{ dated_drop_reason('year') }} as dropped_by
from {{ source('raw', 'firms') }}

-- Final sales = sales - sales to other firms at home - exports.
select
    firm_id,
    year,
    sales,
    network_sales,
    imports,
    exports,
    case when not exports_lack_rate then sales - network_sales - coalesce(exports, 0) end as final_sales
from {{ ref('int_converted_trade') }}

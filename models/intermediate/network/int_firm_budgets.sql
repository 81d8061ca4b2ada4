{{ config(materialized='table') }}

-- What each firm in the network spends and earns, in the years that `firms` covers. Neither is less than its known
-- parts, so shares of them sum to at most one.
with flows as (
    select * from {{ ref('int_converted_trade') }}
    where purchases is not null and year in (select years.year from {{ ref('int_register') }} as years)
),

parts as (
    select
        *,
        case when count(imports) over (partition by year) > 0 then greatest(coalesce(imports, 0), 0) end as imported,
        case when count(exports) over (partition by year) > 0 then greatest(coalesce(exports, 0), 0) end as exported
    from flows
)

select
    firm_id,
    year,
    purchases,
    coalesce(network_sales, 0) as network_sales,
    case when not imports_lack_rate then imported end as imports,
    case when not exports_lack_rate then exported end as exports,
    imports_lack_rate,
    exports_lack_rate,
    coalesce(sales > 0, false) as has_sales,
    -- Without a wage bill, sales stand in for costs.
    case
        when imports_lack_rate then null
        when wage_bill >= 0 then wage_bill + greatest(coalesce(materials, 0), purchases + coalesce(imported, 0))
        else greatest(coalesce(sales, 0), purchases + coalesce(imported, 0))
    end as costs,
    case
        when not exports_lack_rate then greatest(coalesce(sales, 0), coalesce(network_sales, 0) + coalesce(exported, 0))
    end as revenue
from parts

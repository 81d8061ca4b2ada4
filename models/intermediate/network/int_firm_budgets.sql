{{ config(materialized='table') }}

-- What each firm in the network spends and earns, in the years that `firms` covers. Neither is less than its known
-- parts, so shares of them sum to at most one.
with flows as (
    select
        firm_id,
        year,
        coalesce(degrees.purchases, 0) as purchases,
        coalesce(degrees.network_sales, 0) as network_sales,
        -- The accounts come first, because they are in the same currency.
        coalesce(accounts.imports, degrees.imports * coalesce(customs_rate, 1)) as imports,
        coalesce(accounts.exports, degrees.exports * coalesce(customs_rate, 1)) as exports,
        (accounts.imports is null and degrees.imports > 0)
        or (accounts.exports is null and degrees.exports > 0) as uses_customs,
        accounts.sales,
        accounts.materials,
        accounts.wage_bill
    from {{ ref('int_firm_degrees') }} as degrees
    left join {{ ref('int_register') }} as accounts using (firm_id, year)
    cross join {{ ref('stg_settings') }}
    where degrees.purchases is not null and year in (select years.year from {{ ref('int_register') }} as years)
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
    network_sales,
    imported as imports,
    exported as exports,
    coalesce(uses_customs, false) as uses_customs,
    coalesce(sales > 0, false) as has_sales,
    -- Without a wage bill, sales stand in for costs.
    case
        when wage_bill >= 0 then wage_bill + greatest(coalesce(materials, 0), purchases + coalesce(imported, 0))
        else greatest(coalesce(sales, 0), purchases + coalesce(imported, 0))
    end as costs,
    greatest(coalesce(sales, 0), network_sales + coalesce(exported, 0)) as revenue
from parts

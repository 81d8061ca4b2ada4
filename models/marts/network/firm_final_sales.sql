{{ config(tags='portable') }}

-- Final sales = sales - sales to other firms at home - exports.
with trade as (
    select
        firm_id,
        year,
        accounts.sales,
        degrees.network_sales,
        -- The accounts come first, because they are in the same currency.
        coalesce(accounts.imports, degrees.imports * coalesce(customs_rate, 1)) as imports,
        coalesce(accounts.exports, degrees.exports * coalesce(customs_rate, 1)) as exports
    from {{ ref('firm_degrees') }} as degrees
    left join {{ ref('firm_panel') }} as accounts using (firm_id, year)
    cross join (select customs_rate from {{ ref('network_settings') }}) as settings
)

select
    firm_id,
    year,
    sales,
    network_sales,
    imports,
    exports,
    sales - network_sales - coalesce(exports, 0) as final_sales
from trade

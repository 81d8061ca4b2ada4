-- A blank beside a known amount means no sales in that market.
select
    file_id,
    firm_id,
    year,
    date_month,
    product,
    coalesce(home_sales, sales - coalesce(export_sales, 0), 0) as home_sales,
    coalesce(export_sales, 0) as export_sales,
    home_sales as given_home_sales,
    sales as given_sales,
    export_sales as given_export_sales,
    coalesce(
        {{ dated_drop_reason('year') }},
        rules.reason,
        case
            when firm_id is null or year is null or product is null then 'no firm, year or product'
            when coalesce(home_sales, sales, export_sales) is null then 'no value'
        end
    ) as dropped_by
from {{ source('raw', 'products') }}
left join {{ ref('stg_excluded_firms') }} as rules on {{ excludes('rules', 'firm_id', 'year') }}

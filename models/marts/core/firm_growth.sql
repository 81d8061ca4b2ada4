-- A change of source or currency is no growth, so there is none across one.
select
    this.firm_id,
    this.year,
    case
        when
            this.sales > 0 and previous.sales > 0 and this.source = previous.source
            and coalesce(this.currency = previous.currency, true)
            then ln(this.sales / previous.sales)
    end as sales_growth
from {{ ref('firm_panel') }} as this
left join {{ ref('firm_panel') }} as previous on this.firm_id = previous.firm_id and this.year = previous.year + 1

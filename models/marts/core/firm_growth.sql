-- A change of source, of currency or of the accounts' length is no growth, so there is none across one.
select
    this.firm_id,
    this.year,
    case
        when
            this.sales > 0 and previous.sales > 0 and this.source = previous.source
            and coalesce(this.currency = previous.currency, true)
            and coalesce(this.months, 12) = 12 and coalesce(previous.months, 12) = 12
            then ln(this.sales / previous.sales)
    end as sales_growth
from {{ ref('int_firm_accounts') }} as this
left join {{ ref('int_firm_accounts') }} as previous
    on this.firm_id = previous.firm_id and this.year = previous.year + 1

-- A change of source, of consolidation or of the accounts' length is no growth, so there is none across one. After a
-- change of currency, this year's sales go into the earlier currency at this year's rate.
select
    this.firm_id,
    this.year,
    case
        when this.sales > 0 and previous.sales > 0 and {{ are_comparable('previous', 'this') }}
            then ln(this.sales * {{ rate_between('this.currency', 'previous.currency', 'rates') }} / previous.sales)
    end as sales_growth
from {{ ref('int_firm_accounts') }} as this
left join {{ ref('int_firm_accounts') }} as previous
    on this.firm_id = previous.firm_id and this.year = previous.year + 1
left join {{ ref('int_conversions') }} as rates
    on {{ converts('rates', 'this.currency', 'previous.currency', 'this.year') }}

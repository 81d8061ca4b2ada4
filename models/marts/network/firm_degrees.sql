-- The counts and totals come from int_firm_degrees, on which other intermediate models build too. A change needs
-- all of the firm's partners in both years.
select
    this.firm_id,
    this.year,
    this.suppliers,
    this.buyers,
    this.purchases,
    this.network_sales,
    this.import_markets,
    this.export_markets,
    this.imports,
    this.exports,
    case
        when this_counts.has_all_suppliers and previous_counts.has_all_suppliers
            then {{ log_change('previous.suppliers', 'this.suppliers') }}
    end as suppliers_growth,
    case
        when this_counts.has_all_buyers and previous_counts.has_all_buyers
            then {{ log_change('previous.buyers', 'this.buyers') }}
    end as buyers_growth
from {{ ref('int_firm_degrees') }} as this
left join {{ ref('int_firm_degrees') }} as previous on this.firm_id = previous.firm_id and this.year = previous.year + 1
left join {{ ref('complete_counts') }} as this_counts
    on this.firm_id = this_counts.firm_id and this.year = this_counts.year
left join {{ ref('complete_counts') }} as previous_counts
    on this.firm_id = previous_counts.firm_id and this.year = previous_counts.year + 1

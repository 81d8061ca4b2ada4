-- The counts and totals come from int_firm_degrees, on which other intermediate models build too.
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
    {{ log_change('previous.suppliers', 'this.suppliers') }} as suppliers_growth,
    {{ log_change('previous.buyers', 'this.buyers') }} as buyers_growth
from {{ ref('int_firm_degrees') }} as this
left join {{ ref('int_firm_degrees') }} as previous on this.firm_id = previous.firm_id and this.year = previous.year + 1

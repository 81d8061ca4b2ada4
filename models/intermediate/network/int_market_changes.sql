{{ config(materialized='table') }}

-- Huneeus (2020), eq. 2 and 3: the shifts. A change is never taken between BACI and a country's own report,
-- which are valued differently. The report comes first.
select
    this.flow,
    this.country,
    this.product,
    this.year,
    min_by(ln(this.level / previous.level), cast(this.is_baci as integer)) as change
from {{ ref('int_market_levels') }} as this
inner join {{ ref('int_market_levels') }} as previous
    on
        this.is_baci = previous.is_baci
        and this.flow = previous.flow
        and this.country = previous.country
        and this.product = previous.product
        and this.year = previous.year + 1
        and this.months = previous.months
where this.level is not null and previous.level is not null
group by this.flow, this.country, this.product, this.year

{{ config(materialized='table', schema='intermediate') }}

-- Each yearly change in net inflows, against the changes of its rolling window. Castillo-Martinez, appendix D.2.
with changes as (
    select this.country, this.year, this.net_inflows - previous.net_inflows as inflow_change
    from {{ ref('int_country_years') }} as this
    inner join {{ ref('int_country_years') }} as previous
        on this.country = previous.country and this.year = previous.year + 1
    where this.net_inflows - previous.net_inflows is not null
),

windows as (
    select
        this.country,
        this.year,
        this.inflow_change,
        avg(earlier.inflow_change) as mean_change,
        stddev_samp(earlier.inflow_change) as spread,
        count(earlier.year) >= max(stop_window_share * stop_window) - 1e-9 as is_covered
    from changes as this
    cross join {{ ref('stg_settings') }}
    left join changes as earlier
        on
            this.country = earlier.country
            and this.year - stop_window_lag - earlier.year between 0 and stop_window - 1
    group by this.country, this.year, this.inflow_change
)

select
    country,
    year,
    inflow_change,
    -- Changes that are equal but for rounding have no spread.
    case when is_covered and spread > 1e-9 * abs(mean_change) then (inflow_change - mean_change) / spread end
        as inflow_z
from windows

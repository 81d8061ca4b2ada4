{{ config(materialized='table', schema='intermediate') }}

-- Huneeus (2020), table 3: one change between the end years, so a gap between them does not matter. It is chosen and
-- clipped as a yearly one is, in int_market_changes and int_shock_tails.
with changes as (
    select
        this.flow,
        this.country,
        this.product,
        min_by(ln(this.level / previous.level), cast(this.is_baci as integer)) as change
    from {{ ref('int_market_levels') }} as this
    inner join {{ ref('int_market_levels') }} as previous using (is_baci, flow, country, product, months)
    cross join (select long_start, long_end from {{ ref('network_settings') }}) as span
    where
        previous.year = long_start and this.year = long_end and long_start < long_end
        and this.level is not null and previous.level is not null
    group by this.flow, this.country, this.product
),

ranked as (
    select
        *,
        row_number() over (partition by flow order by change) - 1 as rank,
        count(*) over (partition by flow) - 1 as last_rank
    from changes
)

select flow, country, product, {{ clipped('flow') }} as shock
from ranked
cross join {{ ref('stg_settings') }}

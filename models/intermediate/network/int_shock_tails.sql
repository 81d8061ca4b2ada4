{{ config(materialized='table') }}

-- Percentiles by linear interpolation, spelt out because `percentile_cont` takes no fraction from a table.
with ranked as (
    select
        flow,
        year,
        change,
        row_number() over (partition by flow, year order by change) - 1 as rank,
        count(*) over (partition by flow, year) - 1 as last_rank
    from {{ ref('int_market_changes') }}
)

select
    flow,
    year,
    sum(change * {{ percentile_weight('rank', 'winsorize') }}) as lowest,
    sum(change * {{ percentile_weight('last_rank - rank', 'winsorize') }}) as highest
from ranked
cross join {{ ref('stg_settings') }}
group by flow, year

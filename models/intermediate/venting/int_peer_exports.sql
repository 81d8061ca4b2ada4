{{ config(materialized='table') }}

-- Yearly exports of home and its peers, as they report them. Market shocks leave out home's reports, so these are
-- read afresh. Of two downloads of a country's chapter the later stands, and Comtrade comes before BACI.
with reported as (
    select trade.*, left(product, 2) as chapter
    from {{ ref('int_world_trade_reports') }} as trade
    cross join {{ ref('int_peer_group') }}
    where
        peers is not null and (reporter = home or array_contains(peers, reporter))
        and dropped_by is null and flow = 'export' and is_total and month = 0 and value > 0
        and partner != 'GRP' and {{ is_six_digits('product_code') }}
),

ranked as (
    select
        *,
        first_value(revision) over (
            partition by reporter, year, chapter order by is_baci asc, file_id desc, revision desc
        ) as latest_revision,
        row_number() over (
            partition by reporter, year, partner_key, product, revision order by is_baci asc, file_id desc, value desc
        ) as repetition
    from reported
)

select reporter as country, partner, partner_key, product, revision, year, value, quantity
from ranked
where revision = latest_revision and repetition = 1

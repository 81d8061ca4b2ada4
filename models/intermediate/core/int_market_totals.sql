{{ config(materialized='table') }}

-- A market's trade with everyone but home: the world row less home's, or else the sum over other partners.
-- `priced_value` and `quantity` do the same over the rows that have a quantity.
with sums as (
    select
        is_baci,
        flow,
        reporter,
        product,
        revision,
        year,
        month,
        dropped_by,
        count(*) as reports,
        count(case when variant = 1 then 1 end) as flows,
        sum(value) as reported_value,
        count(case when partner_kind = 'world' then 1 end) as world_reports,
        sum(case when partner_kind = 'world' then value end) as world_value,
        sum(case when partner_kind = 'world' and quantity is not null then value end) as world_priced,
        sum(case when partner_kind = 'world' then quantity end) as world_quantity,
        count(case when partner_kind = 'home' then 1 end) as home_reports,
        sum(case when partner_kind = 'home' then value end) as home_value,
        sum(case when partner_kind = 'home' and quantity is not null then value end) as home_priced,
        sum(case when partner_kind = 'home' then quantity end) as home_quantity,
        count(case when partner_kind = 'other' then 1 end) as other_reports,
        sum(case when partner_kind = 'other' then value end) as other_value,
        sum(case when partner_kind = 'other' and quantity is not null then value end) as other_priced,
        sum(case when partner_kind = 'other' then quantity end) as other_quantity
    from {{ ref('int_world_trade_rows') }}
    group by is_baci, flow, reporter, product, revision, year, month, dropped_by
),

without_home as (
    select
        *,
        coalesce(world_value - coalesce(home_value, 0), other_value, 0) as value,
        coalesce(world_priced - coalesce(home_priced, 0), other_priced) as priced_value,
        coalesce(world_quantity - coalesce(home_quantity, 0), other_quantity) as quantity
    from sums
)

select
    *,
    dropped_by is null and {{ is_positive('value', 'reported_value') }} as has_trade,
    {{ is_positive('priced_value', 'reported_value') }}
    and {{ is_positive('quantity', 'coalesce(world_quantity, 0)') }} as has_price
from without_home

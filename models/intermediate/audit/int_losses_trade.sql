with customs as (
    select * from {{ ref('int_customs_totals') }}
),

markets as (
    select * from {{ ref('int_market_totals') }}
),

kept_markets as (
    select * from markets
    where dropped_by is null
),

removed_from_customs as (
    select dropped_by as rule, sum(items) as rows_lost, sum(value) as value_lost from customs
    where dropped_by is not null
    group by dropped_by
    union all
    select
        'summed by firm, market and year' as rule,
        sum(items) - (select count(*) from {{ ref('firm_trade') }}) as rows_lost,
        0 as value_lost
    from customs
    where dropped_by is null
),

removed_from_comtrade as (
    select dropped_by as rule, sum(reports) as rows_lost, sum(reported_value) as value_lost from markets
    where dropped_by is not null
    group by dropped_by
    union all
    select
        'partner beside a world row' as rule,
        sum(reports - world_reports) as rows_lost,
        sum(reported_value - world_value) as value_lost
    from kept_markets
    where world_reports > 0
    union all
    select 'nothing is left without home' as rule, sum(world_reports) as rows_lost, sum(value) as value_lost
    from kept_markets
    where not has_trade
    union all
    select
        'summed by market and year' as rule,
        sum(coalesce(nullif(world_reports, 0), other_reports))
        - (select count(*) from {{ ref('int_market_trade') }}) as rows_lost,
        0 as value_lost
    from kept_markets
    where has_trade
),

adjusted_in_comtrade as (
    select
        'BACI counts for both countries' as rule,
        -count(*) as rows_lost,
        -sum(value) as value_lost,
        count(*) as rows_touched,
        sum(value) as value_touched
    from {{ ref('stg_comtrade') }}
    where flow = 'both'
    union all
    select
        'trade with home' as rule,
        sum(case when world_reports = 0 then home_reports end) as rows_lost,
        sum(home_value) as value_lost,
        sum(coalesce(nullif(world_reports, 0), home_reports)) as rows_touched,
        sum(case when world_reports > 0 then world_value else home_value end) as value_touched
    from kept_markets
    where home_reports > 0
)

select 'customs' as source, *, rows_lost as rows_touched, value_lost as value_touched from removed_from_customs
union all
select 'comtrade' as source, *, rows_lost as rows_touched, value_lost as value_touched from removed_from_comtrade
union all
select 'comtrade' as source, * from adjusted_in_comtrade

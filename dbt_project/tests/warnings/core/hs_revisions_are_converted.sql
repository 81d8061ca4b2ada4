{{ config(severity='warn') }}

with trade as (
    select 'customs' as source, revision, product, value from {{ ref('int_customs_totals') }}
    where dropped_by is null
    union all
    select 'world trade' as source, revision, product, value from {{ ref('int_market_totals') }}
    where has_trade
),

shares as (
    select
        source,
        to_revision,
        goal,
        sum(value * weight) / sum(sum(value * weight)) over (partition by source) as share
    from trade
    inner join {{ ref('int_hs_conversion') }} using (revision, product)
    group by source, to_revision, goal
)

select
    concat(
        round(100 * sum(share), 1),
        '% of the value in ',
        source,
        ' is not in HS ',
        goal,
        ' but in HS ',
        min(to_revision),
        case when count(*) > 1 then concat(' to ', max(to_revision)) else '' end,
        ', so codes that changed meaning give wrong shocks or none. ',
        'Put the UN conversion tables in extracts/concordances.'
    ) as warning
from shares
where to_revision != goal
group by source, goal

-- A row of BACI becomes two: its reporter's export, and its partner's import.
with sides as (
    select 'both' as flow, 'export' as side
    union all
    select 'both' as flow, 'import' as side
),

-- Yearly figures can all bear their year's first or last day. One such date beside bare years is rather a first month.
dates as (
    select
        min(date_month) = max(date_month) and min(date_month) in (1, 12) and (
            count(date_month) = count(*)
            or min(case when date_month > 0 then year end) < max(case when date_month > 0 then year end)
        ) as are_yearly
    from {{ ref('stg_comtrade') }}
),

trade as (
    select
        reported.*,
        sides.side,
        case when sides.side = 'import' then reported.partner else reported.reporter end as own,
        case when sides.side = 'import' then reported.reporter else reported.partner end as other
    from {{ ref('stg_comtrade') }} as reported
    left join sides on reported.flow = sides.flow
)

select
    file_id,
    side is not null as is_baci,
    year,
    case when date_month is null or are_yearly then month else date_month end as month,
    own as reporter,
    other as partner,
    case when other = 'ZZZ' then coalesce(partner_code, other) else other end as partner_key,
    coalesce(side, flow) as flow,
    product,
    product_code,
    revision,
    value,
    quantity,
    is_total,
    dropped_by
from trade
cross join dates

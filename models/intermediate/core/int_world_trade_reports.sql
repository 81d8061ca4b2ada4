-- A row of BACI becomes two: its reporter's export, and its partner's import.
with sides as (
    select 'both' as flow, 'export' as side
    union all
    select 'both' as flow, 'import' as side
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
    month,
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

-- Dollars and kilograms. A row of BACI becomes two: its reporter's export, and its partner's import.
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
    from {{ source('raw', 'comtrade') }} as reported
    left join sides on reported.flow = sides.flow
)

select
    file_id,
    side is not null as is_baci,
    year,
    coalesce(month, 0) as month,
    own as reporter,
    other as partner,
    case when other = 'ZZZ' then coalesce(partner_code, other) else other end as partner_key,
    coalesce(side, flow) as flow,
    left(product, 6) as product,
    product as product_code,
    coalesce(nullif(revision, 0), {{ revision_in_force('year') }}) as revision,
    value,
    case
        when quantity > 0 then quantity
        when other_unit = '8' and other_quantity > 0 then other_quantity -- unit 8 is the kilogram
    end as quantity,
    coalesce(second_partner, '0') in ('0', 'W00', 'WLD', 'WORLD')
    and coalesce(customs_procedure, 'C00') in ('C00', 'ALL CPCS', 'TOTAL CPC')
    and coalesce(transport, '0') in ('0', '0000', 'ALL MOTS', 'TOTAL MOT') as is_total,
    {{ common_drop_reason() }} as dropped_by
from trade

-- Dollars and kilograms. BACI's `flow` is 'both'.
select
    file_id,
    year,
    coalesce(month, 0) as month,
    case when coalesce(month, 0) = 0 then date_month end as date_month,
    reporter,
    partner,
    partner_code,
    flow,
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
from {{ source('raw', 'comtrade') }}

with balance as (
    select
        *,
        cast(rows_read - sum(rows_lost) over (partition by source order by step) as bigint) as rows_out,
        value_read - sum(value_lost) over (partition by source order by step) as value_out
    from {{ ref('int_ledger') }}
)

select
    source,
    step,
    rule,
    rows_out + rows_lost as rows_in,
    rows_out,
    value_out + value_lost as value_in,
    value_out,
    value_lost,
    kind,
    description,
    rows_touched,
    value_touched
from balance

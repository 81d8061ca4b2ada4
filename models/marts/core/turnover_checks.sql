-- The rules are in int_turnover_years, beside this file. An exit belongs to the first year without the firm.
select
    panel,
    country,
    margin,
    year + case when margin = 'exit' then 1 else 0 end as year,
    firms,
    apparent,
    alive_elsewhere,
    likely_missed,
    unfiled,
    hidden_by
from {{ ref('int_turnover_years') }}

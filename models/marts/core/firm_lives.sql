-- A firm may have lived beyond its signs of life, where the years beside its own cannot show entry or exit.
select
    firm_id,
    first_seen,
    last_seen,
    least(first_seen, min_by(entry_reach, year)) as possible_from,
    greatest(last_seen, max_by(exit_reach, year)) as possible_until
from {{ ref('int_firm_years') }}
group by firm_id, first_seen, last_seen

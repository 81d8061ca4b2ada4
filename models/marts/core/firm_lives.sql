-- A firm may have lived beyond its signs of life, where the years beside its own cannot show entry or exit.
select
    firms.firm_id,
    first_seen,
    last_seen,
    least(first_seen, entries.reach) as possible_from,
    greatest(last_seen, exits.reach) as possible_until
from {{ ref('int_active_years') }} as firms
inner join {{ ref('int_firm_sightings') }} as sightings on firms.firm_id = sightings.firm_id
inner join {{ ref('int_turnover_years') }} as entries
    on
        entries.panel = 'accounts' and entries.margin = 'entry'
        and firms.country = entries.country and firms.first_year = entries.year
inner join {{ ref('int_turnover_years') }} as exits
    on
        exits.panel = 'accounts' and exits.margin = 'exit'
        and firms.country = exits.country and firms.last_year = exits.year
where firms.year_before is null

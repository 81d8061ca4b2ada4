{{ config(materialized='table', schema='intermediate') }}

-- How each firm comes and goes. One that any source shows alive beyond its accounts has a gap, and no entry or exit.
with spells as (
    select
        firms.*,
        first_seen,
        last_seen,
        entries.reach as entry_reach,
        exits.reach as exit_reach,
        year_before is null and first_seen = firms.year as is_first,
        year_after is null and last_seen = firms.year as is_last,
        entries.hidden_by as entry_hidden_by,
        exits.hidden_by as exit_hidden_by
    from {{ ref('int_active_years') }} as firms
    inner join {{ ref('int_firm_sightings') }} as sightings on firms.firm_id = sightings.firm_id
    inner join {{ ref('int_turnover_years') }} as entries
        on
            entries.panel = 'accounts' and entries.margin = 'entry'
            and firms.country = entries.country and firms.year = entries.year
    inner join {{ ref('int_turnover_years') }} as exits
        on
            exits.panel = 'accounts' and exits.margin = 'exit'
            and firms.country = exits.country and firms.year = exits.year
)

select
    firm_id,
    year,
    country,
    industry,
    industry_group,
    first_year,
    last_year,
    first_seen,
    last_seen,
    entry_reach,
    exit_reach,
    case
        when year_before = year - 1 then 'continuing'
        when entry_hidden_by in ('end of the panel', 'missing year') then 'unknown'
        when not is_first then 'gap'
        when entry_hidden_by is null then 'entry'
        else 'unknown'
    end as arrival,
    case
        when year_after = year + 1 then 'continuing'
        when exit_hidden_by in ('end of the panel', 'missing year') then 'unknown'
        when not is_last then 'gap'
        when exit_hidden_by is null then 'exit'
        else 'unknown'
    end as departure,
    case when entry_hidden_by is null then is_first end as is_entry,
    case when exit_hidden_by is null then is_last end as is_exit
from spells

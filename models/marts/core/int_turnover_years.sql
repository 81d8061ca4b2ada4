{{ config(materialized='table', schema='intermediate') }}

-- Whether a panel's year can show exit after it, or entry in it. Entry is exit with time run backwards, so `t` is the
-- year for exit and minus the year for entry.
{% set cell = 'panel, country, margin' %}
{% set fewest_gaps = 10 %}
{% set fewest_lost_firms = 20 %}

with margins as (
    select * from (values ('exit', 1), ('entry', -1)) as margins (margin, direction)
),

directed as (
    select
        {{ cell }},
        direction,
        direction * year as t,
        case when margin = 'exit' then year_after - year else year - year_before end - 1 as absence,
        case when margin = 'exit' then last_seen else -first_seen end as last_sign
    from {{ ref('int_panel_years') }}
    left join {{ ref('int_firm_sightings') }} using (firm_id)
    cross join margins
),

firms as (
    select *, absence is null and last_sign > t as is_alive_elsewhere from directed
),

years as (
    select
        {{ cell }},
        direction,
        t,
        count(*) as firms,
        count(case when absence is null then 1 end) as apparent,
        count(case when is_alive_elsewhere then 1 end) as alive_elsewhere,
        max(t) over (partition by {{ cell }}) as last_t,
        lead(t) over (partition by {{ cell }} order by t) as next_t
    from firms
    group by {{ cell }}, direction, t
),

-- The next year that does not have far fewer firms. Until then, a missing firm may only have been left out.
covered as (
    select {{ cell }}, this.t, min(later.t) as next_full_t
    from years as this
    inner join years as later using ({{ cell }})
    cross join {{ ref('stg_settings') }}
    where
        later.t > this.t
        and this.firms - later.firms < greatest(coverage_jump * this.firms, {{ fewest_lost_firms }})
    group by {{ cell }}, this.t
),

ordinary as (
    select years.* from years
    inner join covered using ({{ cell }}, t)
    where next_full_t = t + 1
),

gaps as (
    select {{ cell }}, absence, count(*) as gaps
    from firms
    inner join ordinary using ({{ cell }}, t)
    where absence > 0
    group by {{ cell }}, absence
),

-- The chance of a gap of each length, in the ordinary years from which the panel reaches far enough to show its end.
chances as (
    select {{ cell }}, absence, gaps, gaps / sum(ordinary.firms) as chance
    from gaps
    inner join ordinary using ({{ cell }})
    where t + absence < last_t
    group by {{ cell }}, absence, gaps
),

-- Gaps that outlast the panel.
expected as (
    select {{ cell }}, t, sum(years.firms * chance) as open_gaps, sum(gaps) as gaps_seen
    from years
    inner join chances using ({{ cell }})
    where t + absence >= last_t
    group by {{ cell }}, t
),

unfiled as (
    select {{ cell }}, last_sign as t, count(*) as unfiled
    from firms
    where is_alive_elsewhere
    group by {{ cell }}, last_sign
),

joined as (
    select
        years.*,
        next_full_t,
        coalesce(gaps_seen, 0) as gaps_seen,
        coalesce(unfiled, 0) as unfiled,
        least(greatest(coalesce(open_gaps, 0) - alive_elsewhere, 0), apparent - alive_elsewhere) as likely_missed
    from years
    left join covered using ({{ cell }}, t)
    left join expected using ({{ cell }}, t)
    left join unfiled using ({{ cell }}, t)
),

judged as (
    select
        joined.*,
        case
            when t + absence_years > last_t then 'end of the panel'
            when next_t > t + 1 then 'missing year'
            when coalesce(next_full_t > t + 1, true) then 'far fewer firms'
            when gaps_seen >= {{ fewest_gaps }} and likely_missed > missed_filing_share * (apparent - alive_elsewhere)
                then 'missed filings'
        end as hidden_by
    from joined
    cross join {{ ref('stg_settings') }}
)

select
    {{ cell }},
    direction * t as year,
    firms,
    apparent,
    alive_elsewhere,
    likely_missed,
    unfiled,
    hidden_by,
    -- How far a firm that is last seen in this year may have lived on, for all that the panel shows.
    direction * case
        when hidden_by is null then t
        when hidden_by in ('missing year', 'far fewer firms') then coalesce(next_full_t - 1, last_t)
        else last_t
    end as reach
from judged

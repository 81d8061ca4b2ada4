-- An exit belongs to the first year without the firm. Counts are null where the panel cannot tell.
with counts as (
    select
        country,
        year,
        count(*) as firms,
        cast(sum(cast(is_entry as integer)) as bigint) as entrants,
        cast(sum(cast(is_exit as integer)) as bigint) as exiters,
        count(case when arrival = 'gap' then 1 end) as returners,
        count(case when departure = 'gap' then 1 end) as absentees
    from {{ ref('int_firm_years') }}
    group by country, year
)

select
    this.country,
    this.year,
    this.firms,
    this.entrants,
    previous.exiters,
    case when this.entrants is not null then this.returners end as returners,
    case when previous.exiters is not null then previous.absentees end as absentees,
    this.entrants / this.firms as entry_rate,
    previous.exiters / previous.firms as exit_rate
from counts as this
left join counts as previous on this.country = previous.country and this.year = previous.year + 1

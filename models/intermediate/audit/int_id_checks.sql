{{ config(materialized='table') }}

{% set cell = 'source, file_id, year, side, field' %}

-- Whether each file's ids meet those of the other sources and of the year before, and whether a spelling is why not.
with ids as (
    select * from {{ ref('int_source_ids') }}
),

-- An owner can be a person or a foreigner, so no id is looked for among the owners.
known as (
    select distinct family as other, normal_id, firm_id, has_spellings from ids
    where is_firm
),

-- How far two sources meet in any spelling, from all their ids.
sizes as (
    select other, count(distinct normal_id) as ids from known
    group by other
),

shared as (
    select ids.source, known.other, count(distinct normal_id) as shared_ids
    from ids
    inner join known using (normal_id)
    where ids.family != known.other
    group by ids.source, known.other
),

pairs as (
    select
        own.source,
        sizes.other,
        coalesce(shared_ids, 0) / own.ids as own_share,
        coalesce(shared_ids, 0) / least(own.ids, sizes.ids) as smaller_share
    from (
        select source, family, count(distinct normal_id) as ids from ids
        where is_firm
        group by source, family
    ) as own
    inner join sizes on own.family != sizes.other
    left join shared on own.source = shared.source and sizes.other = shared.other
),

-- Each drawn id beside each source that has it in some spelling. 1-23 and 12-3 are two ids, and not two spellings.
matches as (
    select
        ids.source,
        ids.firm_id,
        known.other,
        ids.family = known.other as is_own,
        bool_or(ids.firm_id = known.firm_id) as is_exact,
        min(case
            when
                ids.firm_id != known.firm_id and known.has_spellings and (ids.is_firm or ids.family != known.other)
                and not (
                    length(ids.firm_id) = length(known.firm_id) and upper(ids.firm_id) != upper(known.firm_id)
                    and {{ without('ids.firm_id', '[0-9A-Za-z]') }} = {{ without('known.firm_id', '[0-9A-Za-z]') }}
                )
                then known.firm_id
        end) as other_id
    from ids
    inner join known using (normal_id)
    where ids.is_drawn
    group by ids.source, ids.family, ids.firm_id, known.other
),

-- A file is foreign to its own source if its ids are in no other file, and new if they are not in the year before.
sightings as (
    select
        {{ cell }},
        has_spellings,
        min(file_id) over same < max(file_id) over same as is_in_another_file,
        count(*) over (partition by source, firm_id order by year range between 1 preceding and 1 preceding) > 0
            as was_there,
        count(*) over (partition by source, firm_id order by year range between 1 following and 1 following) > 0
            as stays
    from {{ ref('int_file_ids') }}
    inner join ids using (source, firm_id)
    window same as (partition by source, firm_id)
),

cells as (
    select
        {{ cell }},
        count(*) as firms,
        count(*) / sum(count(*)) over (partition by source, year, side, field) as weight,
        avg(cast(is_in_another_file as integer)) as in_other_files,
        avg(cast(has_spellings as integer)) >= 0.5 as is_respelt,
        avg(cast(was_there as integer)) as from_before,
        avg(cast(stays as integer)) as staying
    from sightings
    group by {{ cell }}
),

found as (
    select
        {{ cell }},
        other,
        count(case when is_exact then 1 end) as exact,
        count(*) as in_any_spelling
    from {{ ref('int_file_ids') }}
    inner join matches using (source, firm_id)
    where not is_own
    group by {{ cell }}, other
),

meetings as (
    select
        cells.*,
        pairs.other,
        pairs.own_share,
        pairs.smaller_share,
        coalesce(found.exact, 0) as exact,
        sum(coalesce(found.in_any_spelling, 0)) over whole_file / sum(cells.firms) over whole_file as file_share,
        max(cells.firms) over whole_file as file_firms,
        max(cells.in_other_files) over whole_file < 0.1 as is_apart
    from cells
    inner join pairs on cells.source = pairs.source
    left join found
        on
            cells.file_id = found.file_id and cells.year is not distinct from found.year and cells.side = found.side
            and cells.field = found.field and pairs.other = found.other and cells.source = found.source
    window whole_file as (partition by cells.source, cells.file_id, cells.side, cells.field, pairs.other)
),

-- Entrants alone are growth, or a region that is new to the data. In a break they take the place of those who leave.
years as (
    select source, year, bool_or(staying < 0.1 and firms >= 5 and weight >= 0.05) as loses_a_file
    from cells
    group by source, year
)

select
    {{ cell }},
    'ids in common' as check_name,
    other,
    exact / firms as measure,
    firms as counted,
    -- Accounts can be a sample and few firms trade abroad, so two sources must only meet at all.
    field != 'owner_id' and (other = 'accounts' or (source = 'customs' and other = 'firm_to_firm')) and (
        smaller_share < 0.02
        or (source in ('products', 'sampling_weights') and own_share < 0.5)
        or (is_apart and own_share * file_firms >= 3 and file_share < 0.02 * own_share)
    ) as is_alarm,
    cast(null as string) as detail
from meetings
union all
select
    cells.source,
    cells.file_id,
    cells.year,
    cells.side,
    cells.field,
    'ids in common' as check_name,
    'the year before' as other,
    from_before as measure,
    firms as counted,
    cells.source in ('firm_to_firm', 'customs', 'firms', 'amadeus', 'products')
    and from_before < 0.1 and firms >= 5 and weight >= 0.05 and loses_a_file and not is_respelt as is_alarm,
    cast(null as string) as detail
from cells
inner join years on cells.source = years.source and cells.year = years.year + 1
union all
select
    respelt.source,
    respelt.file_id,
    respelt.year,
    respelt.side,
    respelt.field,
    'spelling' as check_name,
    other,
    respelt.ids / firms as measure,
    firms as counted,
    true as is_alarm,
    concat(firm_id, ' and ', other_id, ' differ in ', concat_ws(
        ' and ',
        {% for step, words in [('punctuation', 'punctuation'), ('zeros', 'leading zeros'), ('case', 'letter case')] %}
        {% set others = ['punctuation', 'zeros', 'case'] | reject('eq', step) | list %}
        case
            when {{ normal_id('firm_id', others) }} != {{ normal_id('other_id', others) }} then '{{ words }}'
        end{{ ',' if not loop.last }}
        {% endfor %}
    )) as detail
from (
    select {{ cell }}, other, count(*) as ids, min(firm_id) as firm_id, min_by(other_id, firm_id) as other_id
    from {{ ref('int_file_ids') }}
    inner join matches using (source, firm_id)
    where other_id is not null and (is_own or not is_exact)
    group by {{ cell }}, other
) as respelt
inner join cells
    on
        respelt.source = cells.source and respelt.file_id = cells.file_id and respelt.side = cells.side
        and respelt.year is not distinct from cells.year and respelt.field = cells.field

-- The shocks in int_study_shocks, beside this file, with a row for each term, and the rules of `shock_sample` applied
-- to each by itself. A direct shock needs no links, and where it is the firm's own value it needs no weights at all.
with distances as (
    select distinct period, distance from {{ ref('int_study_shocks') }}
),

terms as (
    select
        firms.shock,
        firms.firm_id,
        firms.is_long,
        firms.start_year,
        firms.year,
        firms.weight_year,
        reaches.reach,
        {% for part, name in [('', 'value'), ('_known', 'share'), ('_missing', 'missing')] %}
        case reaches.reach
            when 'direct' then shocks.study_direct{{ part }}
            when 'upstream' then coalesce(shocks.study_upstream{{ part }}, 0)
            else coalesce(shocks.study_downstream{{ part }}, 0)
        end as {{ name }},
        {% endfor %}
        case when reaches.reach = 'direct' then 0 else distances.distance end as distance
    from {{ ref('int_study_shocks') }} as firms
    inner join distances on firms.period = distances.period
    cross join (values ('direct'), ('upstream'), ('downstream')) as reaches (reach)
    left join {{ ref('int_study_shocks') }} as shocks
        on firms.period = shocks.period and firms.firm_id = shocks.firm_id and distances.distance = shocks.distance
    where firms.distance = 1 and (reaches.reach != 'direct' or distances.distance = 1)
)

select
    terms.shock,
    terms.reach,
    terms.distance,
    terms.is_long,
    terms.firm_id,
    terms.year,
    terms.value,
    terms.share,
    terms.missing,
    {{ left_out_by(
        "terms.start_year < terms.weight_year and (terms.distance > 0 or blocks.flow is not null)",
        "case when terms.distance > 0 then case when faults.firm_id is null then 'has no weights' else faults.fault end end",
        "1 - terms.missing"
    ) }} as left_out_by
from terms
inner join {{ ref('study_shock_settings') }} as blocks on terms.shock = blocks.shock
left join {{ ref('int_weight_faults') }} as faults
    on terms.firm_id = faults.firm_id and terms.weight_year = faults.weight_year

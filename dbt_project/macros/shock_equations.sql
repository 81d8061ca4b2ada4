{#
The equations of every shock: Comtrade's, yearly and long, and those of a study's [[shock]] blocks. A block can read
`firm_shocks`, so one model cannot hold them all. Each of their models says what its periods and shares are, and the
rest is here. These are the only macros that are whole queries.
#}

{#
weight(i, j) = value of the link between i and j / i's total purchases (upstream) or sales (downstream),
in each `year` of the query `years`. The rows are stored by firm, so that sums over a firm's partners stay in the
processor's cache.
#}
{% macro network_weights(years) %}
with totals as (
    select firm, year, direction = 'upstream' as is_upstream, value as total from {{ ref('int_link_totals') }}
    where year in (select years.year from ({{ years }}) as years)
)

select firm, year as weight_year, is_upstream, partner, value / total as weight
from {{ ref('int_partners') }}
inner join totals using (firm, year, is_upstream)
order by year, is_upstream, firm
{% endmacro %}

{#
Huneeus (2020), eq. 2 to 4, for firm i in period t.

  shock(i, t, 0) = sum over markets m  of share(i, m, t)          * market shock(m, t)
  shock(i, t, d) = sum over partners j of network weight(i, j, t) * shock(j, t, d - 1)

The first is the direct shock. The second is upstream where all partners are suppliers, and downstream where they are
buyers. A market without a shock adds nothing, and the other shares are not scaled up. The share of the markets with
a shock is `_known`, and that of the others is `_missing`.

  names     the shocks that pass through the links side by side
  periods   a query of `period`, `weight_year`, `max_distance`, and whatever else a row should have
  shares    a query of `period`, `firm_id`, `name`, `weight` and `shock`, which is null where it is unknown
  links     a table that `network_weights` made
  passed    which of those two shares pass to partners as a shock does. Each costs as much time as the shock

At `distance` 1 there is a row for each firm with a share or a link, and it has the direct shock too. At a greater
one there is a row for each firm that a path reaches. `is_reached` says whether any path brings it a shock.
#}
{% macro shock_equations(names, periods, shares, links, passed=['_missing']) %}
{% set parts = [''] + passed %}
with recursive rounds as (
    select direct.*, numbers.firm, is_upstream, 0 as distance
    from (
        select
            {%- for name in names %}
            sum(case when name = '{{ name }}' then weight * shock end) as of_{{ name }},
            sum(case when name = '{{ name }}' and shock is not null then weight else 0 end) as of_{{ name }}_known,
            sum(case when name = '{{ name }}' and shock is null then weight else 0 end) as of_{{ name }}_missing,
            {%- endfor %}
            period,
            firm_id
        from ({{ shares }}) as shares
        group by period, firm_id
    ) as direct
    left join {{ ref('int_firm_numbers') }} as numbers on direct.firm_id = numbers.firm_id -- numbers join faster
    cross join (values (true), (false)) as directions (is_upstream)
    union all
    select
        {%- for name in names %}{% for part in ['', '_known', '_missing'] %}
        {%- set column = 'of_' ~ name ~ part %}
        {% if part in parts %}sum(links.weight * rounds.{{ column }}){% else %}0{% endif %} as {{ column }},
        {%- endfor %}{% endfor %}
        periods.period,
        cast(null as string) as firm_id,
        links.firm,
        links.is_upstream,
        max(rounds.distance) + 1 as distance
    from {{ links }} as links
    inner join ({{ periods }}) as periods on links.weight_year = periods.weight_year
    inner join rounds
        on links.partner = rounds.firm and periods.period = rounds.period and links.is_upstream = rounds.is_upstream
    where rounds.distance < periods.max_distance
    group by links.firm, periods.period, links.is_upstream
),

direct as (
    select {{ all_columns_but(['firm', 'is_upstream', 'distance']) }}, 1 as distance from rounds
    where rounds.distance = 0 and is_upstream
),

indirect as (
    select * from (
        select
            {%- for name in names %}{% for part in parts %}
            sum(case when is_upstream then of_{{ name ~ part }} end) as {{ name }}_upstream{{ part }},
            sum(case when not is_upstream then of_{{ name ~ part }} end) as {{ name }}_downstream{{ part }},
            {%- endfor %}{% endfor %}
            period,
            firm,
            distance
        from rounds
        where distance > 0
        group by period, firm, distance
    ) as sums
    inner join {{ ref('int_firm_numbers') }} using (firm)
),

weighted_firms as (
    select periods.period, degrees.firm_id, 1 as distance
    from {{ ref('int_firm_degrees') }} as degrees
    inner join ({{ periods }}) as periods on degrees.year = periods.weight_year
),

shocks as (
    select
        period,
        firm_id,
        distance,
        {%- for name in names %}
        coalesce(of_{{ name }}, 0) as {{ name }}_direct,
        coalesce(of_{{ name }}_known, 0) as {{ name }}_direct_known,
        coalesce(of_{{ name }}_missing, 0) as {{ name }}_direct_missing,
        {%- for part in parts %}
        coalesce({{ name }}_upstream{{ part }}, 0) as {{ name }}_upstream{{ part }},
        coalesce({{ name }}_downstream{{ part }}, 0) as {{ name }}_downstream{{ part }},
        {%- endfor %}{% endfor %}
        coalesce(
            {%- for name in names %}{{ name }}_upstream, {{ name }}_downstream{{ ', ' if not loop.last }}{% endfor -%}
        ) is not null as is_reached
    from weighted_firms
    full outer join direct using (period, firm_id, distance)
    full outer join indirect using (period, firm_id, distance)
)

select * from shocks
inner join ({{ periods }}) as periods using (period)
{% endmacro %}

{#
Which of Comtrade's `shocks`, a table that `shock_equations` made, a regression can use. `keys` tell its rows apart.
A flow that has no row in `market_shocks` is not counted. The rules are in the macro `left_out_by`.
#}
{% macro sample_rules(shocks, keys, market_shocks) %}
with flows as (
    select
        max(case when flow = 'import' then 1 else 0 end) as has_imports,
        max(case when flow = 'export' then 1 else 0 end) as has_exports
    from {{ market_shocks }}
),

shocks as (
    select
        *,
        {{ least_coverage(['direct', 'upstream', 'downstream']) }} as coverage,
        {{ least_coverage(['direct']) }} as direct_coverage,
        start_year < weight_year as is_early
    from {{ shocks }}
    cross join flows
    where distance = 1
),

judged as (
    select
        {{ keys }},
        weight_year,
        import_direct_missing,
        import_upstream_missing,
        import_downstream_missing,
        export_direct_missing,
        export_upstream_missing,
        export_downstream_missing,
        coverage,
        {{ left_out_by('is_early', 'fault', 'coverage') }} as left_out_by,
        -- A direct shock has its weights from customs, so it needs no filing of links.
        {{ left_out_by('is_early', "nullif(fault, 'does not file its links')", 'direct_coverage') }}
            as direct_left_out_by
    from shocks
    left join {{ ref('int_weight_faults') }} using (firm_id, weight_year)
    cross join {{ ref('stg_settings') }}
)

select *, left_out_by is null as is_usable
from judged
{% endmacro %}

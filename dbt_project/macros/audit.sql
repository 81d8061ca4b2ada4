{# What each rule took from a relation that names it in `dropped_by`. #}
{% macro tally(source_name, relation, rows='count(*)', value='sum(value)') -%}
    select
        '{{ source_name }}' as source,
        dropped_by as rule,
        {{ taken(rows, value) }}
    from {{ relation }}
    where dropped_by is not null
    group by dropped_by
{%- endmacro %}

{# The select list for one rule that merges or adjusts rows. #}
{% macro step(source_name, rule, rows, value, touched=none) -%}
    select '{{ source_name }}' as source, '{{ rule }}' as rule, {{ taken(rows, value, touched) }}
{%- endmacro %}

{# A rule that adjusts rows also gives those that it `touched`, and their value before it. #}
{% macro taken(rows, value, touched=none) -%}
    {{ rows }} as rows_lost,
    {{ value }} as value_lost,
    {{ touched[0] if touched else rows }} as rows_touched,
    {{ touched[1] if touched else value }} as value_touched
{%- endmacro %}

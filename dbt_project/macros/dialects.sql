{# What DuckDB and Spark spell differently. All other SQL is what both read alike. #}

{# Counting from 1. Null beyond the end. #}
{% macro nth(list, position) -%}
    {% if target is defined and target.type == 'spark' -%} {# sqlfluff has no target #}
        try_element_at({{ list }}, {{ position }})
    {%- else -%}
        {{ list }}[{{ position }}]
    {%- endif %}
{%- endmacro %}

{% macro all_columns_but(columns) -%}
    * {{ 'except' if target is defined and target.type == 'spark' else 'exclude' }} ({{ columns | join(', ') }})
{%- endmacro %}

{# 64 bits that are equal where the columns are. #}
{% macro hash_of(columns) -%}
    {{ 'xxhash64' if target is defined and target.type == 'spark' else 'hash' }}({{ columns | join(', ') }})
{%- endmacro %}

{# Of a group's rows, in any order. Hashed once, it would not tell which values stand in the same row. #}
{% macro checksum(columns) -%}
    bit_xor({{ hash_of([hash_of(columns)]) }})
{%- endmacro %}

{# The text without any match of a regular expression. #}
{% macro without(text, pattern) -%}
    {%- set everywhere = '' if target is defined and target.type == 'spark' else ", 'g'" -%}
    regexp_replace({{ text }}, {{ text_literal(pattern) }}, ''{{ everywhere }})
{%- endmacro %}

{# A group's distinct texts in order, with commas between. #}
{% macro listed(text) -%}
    {% if target is defined and target.type == 'spark' -%}
        nullif(array_join(array_sort(collect_set({{ text }})), ', '), '')
    {%- else -%}
        string_agg(distinct {{ text }}, ', ' order by {{ text }})
    {%- endif %}
{%- endmacro %}

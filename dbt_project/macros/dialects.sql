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
    {{ 'xxhash64' if target.type == 'spark' else 'hash' }}({{ columns | join(', ') }})
{%- endmacro %}

{# Of a group's rows, in any order. Hashed once, it would not tell which values stand in the same row. #}
{% macro checksum(columns) -%}
    bit_xor({{ hash_of([hash_of(columns)]) }})
{%- endmacro %}

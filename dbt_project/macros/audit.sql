{# Any text as a string that both engines read alike: they escape quotes and backslashes in different ways. #}
{% macro text_literal(text) -%}
    concat('{{ text | replace("'", "', chr(39), '") | replace("\\", "', chr(92), '") }}')
{%- endmacro %}

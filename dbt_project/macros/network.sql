{# The large tables of links hold `is_upstream`, and marts show this word. #}
{% macro direction() -%}
    case when is_upstream then 'upstream' else 'downstream' end
{%- endmacro %}

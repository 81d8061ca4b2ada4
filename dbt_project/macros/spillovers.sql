{# Equal within a run of consecutive years, columns a firm's rows that agree on `columns`. #}
{% macro spell(columns) -%}
    year - row_number() over (partition by firm_id, {{ columns }} order by year)
{%- endmacro %}

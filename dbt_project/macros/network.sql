{# The large tables of links hold `is_upstream`, and marts show this word. #}
{% macro direction() -%}
    case when is_upstream then 'upstream' else 'downstream' end
{%- endmacro %}

{# The least share of known weights among a firm's shocks. `has_imports` is 0 if no import market has a shock. #}
{% macro least_coverage(reaches) -%}
    greatest(0, 1 - greatest(
        {%- for flow in ['import', 'export'] %}{% for reach in reaches %}
        has_{{ flow }}s * {{ flow }}_{{ reach }}_missing,
        {%- endfor %}{% endfor %}
        0
    ))
{%- endmacro %}

{# A row's weight in the percentile at `share`, by linear interpolation. Places count from 0. #}
{% macro percentile_weight(place, share) -%}
    greatest(0, 1 - abs({{ place }} - {{ share }} * last_place))
{%- endmacro %}

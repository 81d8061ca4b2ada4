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

{# A row's weight in the percentile at `share`, by linear interpolation. Ranks count from 0. #}
{% macro percentile_weight(rank, share) -%}
    greatest(0, 1 - abs({{ rank }} - {{ share }} * last_rank))
{%- endmacro %}

{# A `change` clipped at the `winsorize` tails of the rows that share `within`, which have their ranks. #}
{% macro clipped(within) -%}
    least(
        greatest(change, sum(change * {{ percentile_weight('rank', 'winsorize') }}) over (partition by {{ within }})),
        sum(change * {{ percentile_weight('last_rank - rank', 'winsorize') }}) over (partition by {{ within }})
    )
{%- endmacro %}

{#
Why regressions leave a firm's shock out, or null. Huneeus (2020), eq. 2 and 3, weighs later shocks by the shares of
year 0: a change `is_early` if it starts before the year of its weights, which may then have followed it.
#}
{% macro left_out_by(is_early, fault, coverage) -%}
    case
        when {{ is_early }} then 'not after its weights'
        when {{ fault }} is not null then {{ fault }}
        when {{ coverage }} < min_coverage - 1e-9 then 'too little is known'
    end
{%- endmacro %}

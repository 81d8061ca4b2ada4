{# The two rules that every source starts with. Null for a row that passes both. #}
{% macro common_drop_reason() -%}
    case
        when file_id in (select file_id from {{ source('raw', 'files') }} where copy_of is not null)
            then 'copy of another file'
        when is_dropped then 'dropped by the settings'
    end
{%- endmacro %}

{# The same for firms' own records, which must also lie within the study's years. #}
{% macro dated_drop_reason(year) -%}
    coalesce(
        {{ common_drop_reason() }},
        case
            when {{ year }} < (select first_year from {{ source('raw', 'settings') }})
                or {{ year }} > (select last_year from {{ source('raw', 'settings') }}) then 'dropped by the settings'
        end
    )
{%- endmacro %}

{# A share, with 0/0 set to 0. #}
{% macro share(part, whole) -%}
    coalesce(({{ part }}) / nullif({{ whole }}, 0), 0)
{%- endmacro %}

{# A sum is positive only beyond rounding: 0.1 + 0.2 - 0.3 is no trade. `gross` is the sum of absolute values. #}
{% macro is_positive(net, gross) -%}
    coalesce({{ net }} > 1e-12 * {{ gross }}, false)
{%- endmacro %}

{# The HS revision that customs offices used in a year. #}
{% macro revision_in_force(year) -%}
    case
        {%- for revision in [2022, 2017, 2012, 2007, 2002, 1996] %}
        when {{ year }} >= {{ revision }} then {{ revision }}
        {%- endfor %}
        else 1992
    end
{%- endmacro %}

{# Within a group, the value from the highest `precedence` that has one: a missing value never overwrites. #}
{% macro latest_known(column) -%}
    max_by({{ column }}, case when {{ column }} is not null then precedence end)
{%- endmacro %}

{% macro is_six_digits(code) -%}
    (length({{ code }}) = 6 and regexp_extract({{ code }}, '[^0-9]', 0) = '')
{%- endmacro %}

{# By the sample's standard deviation. It is 0 where the values are alone, or equal but for rounding. #}
{% macro z_score(x, within) -%}
    case
        when stddev_samp({{ x }}) over ({{ within }}) > 1e-9
            then ({{ x }} - avg({{ x }}) over ({{ within }})) / stddev_samp({{ x }}) over ({{ within }})
        else 0
    end
{%- endmacro %}

{# A change in logs. Null unless both ends are positive. #}
{% macro log_change(before, after) -%}
    case when {{ before }} > 0 and {{ after }} > 0 then ln({{ after }}) - ln({{ before }}) end
{%- endmacro %}

{# The log of a positive number, and otherwise null. #}
{% macro log_of(x) -%}
    case when {{ x }} > 0 then ln({{ x }}) end
{%- endmacro %}

{# The first column that has any year in the window `whole_series`. Its gaps stay: two indices are never spliced. #}
{% macro first_series(columns) -%}
    case{% for column in columns %} when count({{ column }}) over whole_series > 0 then {{ column }}{% endfor %} end
{%- endmacro %}

{# An ownership dummy, from the rows for the year and those for all years. Null if neither tells. #}
{% macro is_linked(dummy) -%}
    case
        when yearly.{{ dummy }} or always.{{ dummy }} then true
        when is_listed or not yearly.{{ dummy }} or not always.{{ dummy }} then false
    end
{%- endmacro %}

{# The condition on which `int_conversions`, under the name `conversions`, is joined. #}
{% macro converts(conversions, origin, goal, year) -%}
    {{ conversions }}.from_currency = {{ origin }} and {{ conversions }}.to_currency = {{ goal }}
        and {{ conversions }}.year = {{ year }}
{%- endmacro %}

{# The rate of that join. It is 1 within a currency and where one is not named, and null in a year without a rate. #}
{% macro rate_between(origin, goal, conversions) -%}
    case when {{ origin }} != {{ goal }} then {{ conversions }}.rate else 1 end
{%- endmacro %}

{# Two rows of `int_firm_accounts` are from one source, of twelve months each, and both consolidated or neither. #}
{% macro are_comparable(one, other) -%}
    {{ one }}.source = {{ other }}.source
        and coalesce({{ one }}.months, 12) = 12 and coalesce({{ other }}.months, 12) = 12
        and coalesce({{ one }}.basis = {{ other }}.basis or 'other' in ({{ one }}.basis, {{ other }}.basis), true)
{%- endmacro %}

{# The condition on which `stg_excluded_firms`, under the name `rules`, is joined. It finds at most one row. #}
{% macro excludes(rules, firm, year) -%}
    {{ rules }}.excluded_id = {{ firm }}
        and coalesce({{ year }}, 0) between {{ rules }}.from_year and {{ rules }}.to_year
{%- endmacro %}

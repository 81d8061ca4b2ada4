{# Any text as a string that both engines read alike: they escape quotes and backslashes in different ways. #}
{% macro text_literal(text) -%}
    concat('{{ text | replace("'", "', chr(39), '") | replace("\\", "', chr(92), '") }}')
{%- endmacro %}

{# A row that the user means to be read, whatever a later rule makes of it. #}
{% macro is_wanted() -%}
    (dropped_by is null or dropped_by not in ('copy of another file', 'dropped by the settings', 'no accounts'))
{%- endmacro %}

{# An id as `normalise_ids` would spell it with these steps. #}
{% macro normal_id(id, steps=('punctuation', 'zeros', 'case')) -%}
    {%- set bare = without(id, '[^\\pL\\pN]+') if 'punctuation' in steps else id -%}
    {%- set short = "trim(leading '0' from " ~ bare ~ ")" if 'zeros' in steps else bare -%}
    {{ 'upper(' ~ short ~ ')' if 'case' in steps else short }}
{%- endmacro %}

{# A whole power of ten in plain digits, as TOML reads it. #}
{% macro power_of_ten(exponent) -%}
    case
        when {{ exponent }} >= 0 then concat('1', repeat('0', cast({{ exponent }} as integer)))
        else concat('0.', repeat('0', cast(-1 - ({{ exponent }}) as integer)), '1')
    end
{%- endmacro %}

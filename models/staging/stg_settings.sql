-- A setting whose default is worked out later is renamed `given_...`, so that no model reads it unset by mistake.
{% set worked_out = [
    'base_year', 'hs_revision', 'facts_year', 'long_start', 'long_end', 'gravity_year', 'exposure_year', 'peers',
    'currency'
] %}

select
    {% for name in worked_out %}
    {{ name }} as given_{{ name }},
    {% endfor %}
    {{ all_columns_but(worked_out) }}
from {{ source('raw', 'settings') }}

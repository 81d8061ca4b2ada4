{{ config(materialized='table') }}

-- A source's rules are `meta.ledger` in the YAML of its staging model. Those below are common to all sources.
{% set unreadable = [
    {'rule': 'unreadable', 'kind': 'dropped', 'description': 'Rows that could not be read; see rejected_rows.'},
] %}
{% set common_drops = [
    {'rule': 'copy of another file', 'kind': 'dropped', 'description': 'The file has the same rows as another one.'},
    {
        'rule': 'dropped by the settings', 'kind': 'dropped',
        'description': 'The row matches `drop` in an [[extract]] block, or is outside `first_year` to `last_year`.',
    },
] %}
{% set nodes = graph.nodes.values() if execute else [] %}

select source, step, rule, kind, description
from (
    values
    {% for node in nodes | sort(attribute='name') if 'ledger' in node.config.meta %}
    {% set ledger, is_staging = node.config.meta.ledger, node.name.startswith('stg_') %}
    {% set name = node.name[4:] if is_staging else ledger.source %}
    {% set first_rules = unreadable + ledger.get('first_rules', []) + common_drops if is_staging else [] %}
    ('{{ name }}', 1, 'read', 'read', {{ text_literal(ledger.get('read', 'Rows of data in the files.')) }}),
    {% for rule in first_rules + ledger.rules %}
    (
        '{{ name }}', {{ loop.index + 1 }}, {{ text_literal(rule.rule) }}, '{{ rule.kind }}',
        {{ text_literal(rule.description) }}
    ),
    {% endfor %}
    {% endfor %}
    (null, null, null, null, null) -- ends the list
) as rules (source, step, rule, kind, description)
where source is not null

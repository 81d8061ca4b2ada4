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
{% set nodes = graph.nodes.values() | selectattr('package_name', 'eq', 'tradewake') if execute else [] %}

with listed as (
    select source, step, rule, kind, description, excludes
    from (
        values
        {% for node in nodes | sort(attribute='name') if 'ledger' in node.config.meta %}
        {% set ledger, is_staging = node.config.meta.ledger, node.name.startswith('stg_') %}
        {% set name = node.name[4:] if is_staging else ledger.source %}
        {% set first_rules = unreadable + ledger.get('first_rules', []) + common_drops if is_staging else [] %}
        ('{{ name }}', 1, 'read', 'read', {{ text_literal(ledger.get('read', 'Rows of data in the files.')) }}, ''),
        {% for rule in first_rules + ledger.rules %}
        (
            '{{ name }}', {{ loop.index + 1 }}, {{ text_literal(rule.rule) }}, '{{ rule.kind }}',
            {{ text_literal(rule.description) }}, '{{ ledger.get('excludes', []) | join(' ') }}'
        ),
        {% endfor %}
        {% endfor %}
        (null, null, null, null, null, null) -- ends the list
    ) as rules (source, step, rule, kind, description, excludes)
    where source is not null
),

reasons as (
    select distinct 'firms' as what, reason from {{ ref('stg_excluded_firms') }}
    union all
    select distinct 'links' as what, reason from {{ ref('stg_excluded_links') }}
),

-- The study's own rules follow the common ones, in the order of the alphabet.
together as (
    select source, step as place, '' as reason, rule, kind, description from listed
    union all
    select
        source,
        step as place,
        reason,
        reason as rule,
        'dropped' as kind,
        'The study gives this reason in `excluded_firms` or `excluded_links`.' as description
    from listed
    inner join reasons on instr(excludes, what) > 0
    where rule = 'dropped by the settings'
    group by source, step, reason
)

select
    source,
    cast(row_number() over (partition by source order by place, reason) as integer) as step,
    rule,
    kind,
    description
from together

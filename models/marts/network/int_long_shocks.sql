{{ config(materialized='table', schema='intermediate') }}

-- The equations of int_firm_shocks, with each market's change between the end years. The weights are those of the first
-- yearly change.
{% set flows = ['import', 'export'] %}
{% set directions = [('upstream', 'is_upstream'), ('downstream', 'not is_upstream')] %}

with span as (
    select
        long_start,
        long_end,
        coalesce(long_start + 1 - weight_lag, (select base_year from {{ ref('study_settings') }})) as weight_year
    from (select long_start, long_end from {{ ref('network_settings') }}) as years
    cross join {{ ref('stg_settings') }}
    where
        exists (select 1 from {{ ref('long_market_shocks') }})
        and (weight_lag is null or long_start + 1 in (select held.year from {{ ref('int_weight_years') }} as held))
),

trade as (
    select firm_id, flow, country, product, value / sum(value) over (partition by firm_id, flow) as weight
    from {{ ref('firm_trade') }}
    where year = (select weight_year from span)
),

direct as (
    select
        {% for flow in flows %}
        sum(case when flow = '{{ flow }}' then weight * coalesce(shock, 0) else 0 end) as {{ flow }}_direct,
        sum(case when flow = '{{ flow }}' and shock is null then weight else 0 end) as {{ flow }}_direct_missing,
        {% endfor %}
        firm_id
    from trade
    left join {{ ref('long_market_shocks') }} using (flow, country, product)
    group by firm_id
),

indirect as (
    select
        {% for flow in flows %}{% for name, is_so in directions %}{% for part in ['', '_missing'] %}
        sum(case when {{ is_so }} then weight * {{ flow }}_direct{{ part }} else 0 end) as {{ flow }}_{{ name ~ part }},
        {% endfor %}{% endfor %}{% endfor %}
        weights.firm
    from {{ ref('int_network_weights') }} as weights
    inner join {{ ref('int_firm_numbers') }} as partners on weights.partner = partners.firm
    inner join direct on partners.firm_id = direct.firm_id
    where weights.weight_year = (select span.weight_year from span)
    group by weights.firm
)

select
    firm_id,
    long_start,
    long_end,
    weight_year,
    {% for flow in flows %}{% for reach in ['direct', 'upstream', 'downstream'] %}{% for part in ['', '_missing'] %}
    coalesce({{ flow }}_{{ reach ~ part }}, 0) as {{ flow }}_{{ reach ~ part }},
    {% endfor %}{% endfor %}{% endfor %}
    fault
from {{ ref('int_weight_faults') }}
inner join span using (weight_year)
left join direct using (firm_id)
left join {{ ref('int_firm_numbers') }} using (firm_id)
left join indirect using (firm)

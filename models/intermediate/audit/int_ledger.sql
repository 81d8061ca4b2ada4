{{ config(materialized='table') }}

-- What was read, counted afresh from the raw tables, and what each rule took. `sample_ledger` runs the balance.
with rejected as (
    select source, sum(rows_rejected) as rows_rejected
    from {{ ref('stg_files') }}
    group by source
),

loaded as (
    {% for name, relation, value in [
        ('firm_to_firm', source('raw', 'firm_to_firm'), 'coalesce(value, tax)'),
        ('customs', source('raw', 'customs'), 'value'),
        ('comtrade', source('raw', 'comtrade'), 'value'),
        ('concordances', source('raw', 'concordances'), none),
        ('wiod', source('raw', 'wiod'), 'value'),
        ('wiod_accounts', source('raw', 'wiod_accounts'), none),
        ('amadeus', source('raw', 'amadeus'), 'sales'),
        ('amadeus_industries', source('raw', 'amadeus_industries'), none),
        ('firms', source('raw', 'firms'), 'sales'),
        ('sectors', source('raw', 'sectors'), none),
        ('deflators', source('raw', 'deflators'), none),
        ('ownership', source('raw', 'ownership'), none),
        ('spillover_sample', ref('int_sample_rows'), 'nominal_sales'),
        ('macro', source('raw', 'macro'), none),
        ('macro_episodes', source('raw', 'macro_episodes'), none),
        ('macro_regions', source('raw', 'macro_regions'), none),
        ('products', source('raw', 'products'), 'coalesce(sales, coalesce(home_sales, 0) + coalesce(export_sales, 0))'),
        ('financial_dependence', source('raw', 'financial_dependence'), none),
        ('sampling_weights', source('raw', 'sampling_weights'), none),
        ('regions', source('raw', 'regions'), none),
        ('shipments', source('raw', 'shipments'), 'value'),
        ('firm_variables', source('raw', 'firm_variables'), none),
        ('sector_imports', source('raw', 'sector_imports'), 'value'),
    ] %}
    select
        '{{ name }}' as source,
        count(*) as rows_loaded,
        {{ 'coalesce(sum(' ~ value ~ '), 0)' if value else 'null' }} as value_read
    from {{ relation }}
    {{ 'union all' if not loop.last }}
    {% endfor %}
),

losses as (
    select source, 'unreadable' as rule, {{ taken('rows_rejected', '0') }} from rejected
    union all
    select * from {{ ref('int_losses_links') }}
    union all
    select * from {{ ref('int_losses_trade') }}
    union all
    select * from {{ ref('int_losses_accounts') }}
    union all
    select * from {{ ref('int_losses_macro') }}
    union all
    select * from {{ ref('int_losses_products') }}
    union all
    select * from {{ ref('int_losses_venting') }}
)

select
    source,
    rules.step,
    rule,
    rules.kind,
    rules.description,
    cast(rows_loaded + coalesce(rows_rejected, 0) as bigint) as rows_read,
    cast(value_read as double) as value_read,
    cast(coalesce(rows_lost, 0) as bigint) as rows_lost,
    cast(case when value_read is not null then coalesce(value_lost, 0) end as double) as value_lost,
    cast(coalesce(rows_touched, 0) as bigint) as rows_touched,
    cast(case when value_read is not null then coalesce(value_touched, 0) end as double) as value_touched
from {{ ref('ledger_rules') }} as rules
full outer join losses using (source, rule)
inner join loaded using (source)
left join rejected using (source)
where rows_loaded + coalesce(rows_rejected, 0) > 0

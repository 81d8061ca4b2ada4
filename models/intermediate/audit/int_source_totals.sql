{{ config(materialized='table') }}

-- Every source of the ledger has one line here, because dbt must know a model's parents before it reads any YAML.
--   source  the raw table, whose rows are counted afresh as `read`
--   value   what the ledger sums beside the rows, if a sum means anything
--   model   the model that keeps each row, and names in `dropped_by` the first rule that it fails. A source without one
--           has its losses worked out in an int_losses_ model
--   firm    the column of that model by which `ledger_firms` counts firms
--   read    the model that the rows start from, where that is no raw table
--   name    the column of those models that names the source, where they hold several
{% set sources = [
    {'source': 'amadeus', 'value': 'sales'},
    {'source': 'amadeus_industries', 'model': 'int_amadeus_industries', 'firm': 'firm_id'},
    {'source': 'comtrade', 'value': 'value'},
    {'source': 'concordances', 'model': 'int_concordance_rows'},
    {'source': 'customs', 'value': 'value'},
    {'source': 'deflators'},
    {'source': 'exchange_rates', 'model': 'int_exchange_rate_rows'},
    {'source': 'financial_dependence', 'model': 'stg_financial_dependence'},
    {'source': 'firm_to_firm', 'value': 'coalesce(value, tax)'},
    {'source': 'firm_variables', 'model': 'stg_firm_variables'},
    {'source': 'firms', 'value': 'sales'},
    {'source': 'macro', 'model': 'int_macro_rows'},
    {'source': 'macro_episodes', 'model': 'stg_macro_episodes'},
    {'source': 'macro_regions', 'model': 'stg_macro_regions'},
    {'source': 'ownership', 'model': 'int_ownership_rows', 'firm': 'firm_id'},
    {'source': 'products', 'value': 'coalesce(sales, coalesce(home_sales, 0) + coalesce(export_sales, 0))'},
    {'source': 'regions', 'model': 'stg_regions'},
    {'source': 'sampling_weights', 'model': 'stg_sampling_weights', 'firm': 'firm_id'},
    {'source': 'sector_imports', 'model': 'stg_sector_imports', 'value': 'value'},
    {'source': 'sectors', 'model': 'stg_sectors'},
    {'source': 'shipments', 'model': 'stg_shipments', 'value': 'value'},
    {
        'source': 'spillover_sample', 'read': 'int_sample_rows', 'model': 'int_sample_rows',
        'value': 'nominal_sales', 'firm': 'firm_id',
    },
    {'source': 'tables', 'read': 'stg_tables', 'model': 'stg_tables', 'firm': 'firm_id', 'name': 'source'},
    {'source': 'tariffs', 'model': 'int_tariff_rows'},
    {'source': 'wiod', 'model': 'int_io_cells', 'value': 'value'},
    {'source': 'wiod_accounts', 'model': 'int_industry_account_rows'},
] %}

{% for entry in sources %}
{% set total = 'coalesce(sum(' ~ entry.value ~ '), 0)' if 'value' in entry else 'cast(null as double)' %}
{% set name = entry.get('name', "'" ~ entry.source ~ "'") %}
select
    {{ name }} as source,
    'read' as rule,
    cast(null as string) as firm_id,
    count(*) as row_count,
    {{ total }} as value
from {{ ref(entry.read) if 'read' in entry else source('raw', entry.source) }}
{{ 'group by ' ~ name if 'name' in entry }}
{% if 'model' in entry %}
union all
select
    {{ name }} as source,
    coalesce(dropped_by, 'kept') as rule,
    {{ 'cast(' ~ entry.get('firm', 'null') ~ ' as string)' }} as firm_id,
    count(*) as row_count,
    {{ total }} as value
from {{ ref(entry.model) }}
group by dropped_by{{ ', ' ~ entry.firm if 'firm' in entry }}{{ ', ' ~ name if 'name' in entry }}
{% endif %}
{{ 'union all' if not loop.last }}
{% endfor %}

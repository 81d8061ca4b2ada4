{{ config(materialized='table') }}

{% set money = ['sales', 'wage_bill', 'materials', 'capital', 'value_added', 'exports', 'imports'] %}

-- The amounts of the same items in each file and year, each beside the item's last. An item is a drawn firm, or a
-- market, region or the like in a public source. In links, `role` tells a firm's own reports from its partners'.
with drawn as (
    select source, firm_id from {{ ref('int_source_ids') }}
    where is_drawn
),

-- Each file of world trade brings up to 30 of its markets, which are then followed through all files.
markets as (
    select reporter, product
    from (select distinct file_id, reporter, product from {{ ref('stg_comtrade') }}) as held
    where reporter is not null and product is not null
    qualify row_number() over (partition by file_id order by md5(concat(reporter, product))) <= 30
),

world_trade as (
    select * from {{ ref('stg_comtrade') }}
    inner join (select distinct reporter, product from markets) as followed using (reporter, product)
    where is_total
),

{# The source, the relation, the side, the item, which rows, and the fields. #}
{% set sources = [
    ('customs', ref('stg_customs'), 'flow', 'firm_id', 'true', ['value']),
    ('firms', ref('int_account_rows'), "''", 'firm_id', "source = 'firms'", money + ['employment']),
    ('amadeus', ref('int_account_rows'), 'country', 'firm_id', "source = 'amadeus'", money + ['employment']),
    ('firm_variables', ref('stg_firm_variables'), 'variable', 'firm_id', 'true', ['value']),
    (
        'products', ref('stg_products'), "''", 'firm_id', 'true',
        ['given_home_sales', 'given_sales', 'given_export_sales']
    ),
    ('shipments', ref('stg_shipments'), "''", 'coalesce(firm_id, origin)', 'true', ['value']),
    ('comtrade', 'world_trade', 'flow', "concat_ws(' ', reporter, partner, product)", 'true', ['value', 'quantity']),
    ('sector_imports', ref('stg_sector_imports'), "''", 'sector', 'true', ['value']),
    ('regions', ref('stg_regions'), "''", 'region', 'true', ['population', 'vehicles', 'wages', 'jobs', 'turnover']),
    (
        'wiod', ref('stg_wiod'), "''", "concat_ws(' ', from_country, from_industry)",
        'table_id = 0 and from_country = to_country', ['value']
    ),
    ('wiod_accounts', ref('stg_wiod_accounts'), 'variable', "concat_ws(' ', country, industry)", 'true', ['value']),
    (
        'macro', ref('stg_macro'), 'code', 'country',
        "publisher = 'own' and lower(code) in ('gdp_usd', 'population', 'real_gdp', '"
        ~ trending_series().split() | join("', '") ~ "')", ['value']
    ),
] %}
amounts as (
    select
        'firm_to_firm' as source,
        file_id,
        year,
        side,
        'value' as field,
        case when (side = 'sale') = (links.field = 'seller_id') then 'own' else 'partner' end as role,
        firm_id as item,
        currency,
        amount,
        row_count
    from {{ ref('int_drawn_links') }} as links
    left join {{ ref('int_link_currencies') }} using (year)
    {% for source, relation, side, item, condition, fields in sources %}
    union all
    select
        '{{ source }}' as source,
        file_id,
        year,
        side,
        field,
        'own' as role,
        item,
        {% if source in ('firms', 'amadeus') %}
        case when field != 'employment' then currency end as currency,
        {% else %}
        currency,
        {% endif %}
        case
            {% for field in fields %}
            when place = {{ loop.index }} then amount_{{ loop.index }}
            {% endfor %}
        end as amount,
        row_count
    from (
        select
            file_id,
            year,
            coalesce({{ side }}, '') as side,
            {{ item }} as item,
            {% if source in ('firms', 'amadeus') %}
            case when min(currency) < max(currency) then 'several' else max(currency) end as currency,
            {% elif source in ('firm_variables', 'products', 'shipments', 'sector_imports') %}
            max(currency) as currency,
            {% else %}
            cast(null as string) as currency,
            {% endif %}
            {% for field in fields %}
            sum({{ field }}) as amount_{{ loop.index }},
            {% endfor %}
            count(*) as row_count
        from {{ relation }}
        {% if source in ('firm_variables', 'products', 'shipments', 'sector_imports') %}
        left join {{ ref('int_link_currencies') }} using (year)
        {% endif %}
        where
            {{ is_wanted() }} and {{ condition }}
            {% if 'firm_id' in item %}
            and ({{ 'firm_id is null or ' if source == 'shipments' }}firm_id in (
                select drawn.firm_id from drawn
                where drawn.source = '{{ source }}'
            ))
            {% endif %}
        group by 1, 2, 3, 4
    ) as sums
    cross join (
        values
        {% for field in fields %}
        ({{ loop.index }}, '{{ field | replace('given_', '') }}'){{ ',' if not loop.last }}
        {% endfor %}
    ) as fields (place, field)
    {% endfor %}
),

-- A number stands for the series, because it sorts faster than texts. Credit notes are a series of their own.
sequenced as (
    select
        *,
        lag(file_id) over history as last_file_id,
        lag(year) over history as last_year,
        case
            when coalesce(currency = lag(currency) over history, true)
                then log10(abs(amount)) - log10(abs(lag(amount) over history))
        end as change,
        log10(row_count / lag(row_count) over history) as change_in_rows
    from (
        select *, {{ hash_of(['source', 'side', 'field', 'role', 'item', 'amount > 0']) }} as series from amounts
        where amount != 0 and item is not null and coalesce(currency, '') != 'several'
    ) as known
    window history as (partition by series order by year nulls first, file_id)
)

select
    source, file_id, year, side, field, role, item, currency, amount, last_file_id, last_year, change,
    change - change_in_rows as change_per_row
from sequenced

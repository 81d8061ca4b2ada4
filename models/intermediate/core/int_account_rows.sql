{{ config(materialized='table') }}

-- The rows of `firms` and `amadeus` together. Where both have a firm's year, `firms` stands whole, so that no row
-- mixes two sources' currencies or definitions.
{% set columns %}
    file_id, firm_id, year, country, industry, region,
    sales, employment, wage_bill, materials, capital, value_added, exports, imports
{% endset %}

with both_sources as (
    select
        'firms' as source,
        {{ columns }},
        coalesce(currency, given_currency) as currency,
        cast(null as string) as basis,
        months,
        coalesce(dropped_by, case when firm_id is null or year is null then 'no firm or year' end) as fault
    from {{ ref('stg_firms') }}
    cross join {{ ref('stg_settings') }}
    union all
    select 'amadeus' as source, {{ columns }}, currency, basis, months, dropped_by as fault
    from {{ ref('int_amadeus_filings') }}
)

select
    source,
    {{ columns }},
    currency,
    basis,
    months,
    -- The later file wins. Rows in a file have no order, so within one the larger does.
    row_number() over (
        partition by fault, firm_id, year
        order by
            file_id,
            sales nulls first, employment nulls first, wage_bill nulls first, materials nulls first,
            capital nulls first, value_added nulls first, exports nulls first, imports nulls first,
            country nulls first, industry nulls first, region nulls first
    ) as precedence,
    case
        when fault is not null then fault
        when source != max(source) over (partition by fault, firm_id, year) then 'firm and year are in firms'
    end as dropped_by
from both_sources

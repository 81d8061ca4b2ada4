with coded as (
    select distinct source from {{ ref('int_placed_accounts') }}
    where industry is not null
),

-- Flows of other than twelve months, set against stocks of capital and staff, would pass for productivity.
lengths as (
    select firm_id, year, coalesce(months, 12) = 12 as is_whole from {{ ref('int_firm_accounts') }}
),

measured as (
    select * from {{ ref('int_common_accounts') }}
    inner join lengths using (firm_id, year)
),

accounts as (
    select
        this.*,
        replace(this.industry, '.', '') as code,
        case
            when this.source = later.source and coalesce(this.currency = later.currency, true) and later.is_whole
                then later.capital - (1 - depreciation) * this.capital
        end as investment,
        case when coded.source is null then 0 else industry_digits end as industry_digits
    from measured as this
    left join measured as later on this.firm_id = later.firm_id and this.year + 1 = later.year
    left join coded on this.source = coded.source
    cross join {{ ref('stg_settings') }}
)

select
    firm_id,
    year,
    source,
    country,
    case
        when industry_digits = 0 then 'all'
        -- A code of other letters than a section's has no digits to cut.
        when regexp_extract(code, '^[A-U]?[0-9]+$', 0) = '' then industry
        else left(code, industry_digits + case when left(code, 1) >= 'A' then 1 else 0 end)
    end as industry,
    currency,
    case when is_whole then {{ log_of('sales') }} end as log_sales,
    case when is_whole then {{ log_of('value_added') }} end as log_value_added,
    {{ log_of('capital') }} as log_capital,
    {{ log_of('employment') }} as log_labour,
    case when is_whole then {{ log_of('materials') }} end as log_materials,
    {{ log_of('investment') }} as log_investment,
    case when materials > 0 and material_share > 0 then ln(material_share) end as log_material_share,
    is_deflated
from accounts

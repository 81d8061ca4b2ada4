with coded as (
    select distinct source from {{ ref('int_placed_accounts') }}
    where industry is not null
),

accounts as (
    select
        this.*,
        replace(this.industry, '.', '') as code,
        case
            when this.source = later.source and coalesce(this.currency = later.currency, true)
                then later.capital - (1 - depreciation) * this.capital
        end as investment,
        case when coded.source is null then 0 else industry_digits end as industry_digits
    from {{ ref('real_accounts') }} as this
    left join {{ ref('real_accounts') }} as later on this.firm_id = later.firm_id and this.year + 1 = later.year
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
    {{ log_of('sales') }} as log_sales,
    {{ log_of('value_added') }} as log_value_added,
    {{ log_of('capital') }} as log_capital,
    {{ log_of('employment') }} as log_labour,
    {{ log_of('materials') }} as log_materials,
    {{ log_of('investment') }} as log_investment,
    case when materials > 0 and material_share > 0 then ln(material_share) end as log_material_share,
    is_deflated
from accounts

-- Castillo-Martinez, appendix A.2 and A.7.2.
{% set by_firm = 'partition by firm_id order by year' %}

-- Countries are analysed apart, so only one whose accounts are in several currencies has them converted.
with rates as (
    select
        common.firm_id,
        common.year,
        common.currency,
        common.real_rate,
        common.current_rate
    from {{ ref('int_common_accounts') }} as common
    where common.country in (
        select filed.country from {{ ref('int_placed_accounts') }} as filed
        group by filed.country
        having min(filed.currency) < max(filed.currency)
    )
),

accounts as (
    select
        years.*,
        {% for amount in ['sales', 'value_added', 'materials', 'capital', 'wage_bill'] %}
        deflated.{{ amount }} * coalesce(rates.real_rate, 1) as {{ amount }},
        {% endfor %}
        {% set current_rate = 'case when rates.firm_id is null then 1 else rates.current_rate end' %}
        coalesce(nominal.value_added, nominal.sales - nominal.materials) * {{ current_rate }} as nominal_value_added,
        nominal.wage_bill * {{ current_rate }} as nominal_wage_bill,
        deflated.employment,
        coalesce(rates.currency, nominal.currency) as currency,
        nominal.source,
        deflated.is_deflated,
        nominal.imports > 0 as is_importer,
        coalesce(filed.months, 12) = 12 as is_whole
    from {{ ref('int_firm_years') }} as years
    inner join {{ ref('real_accounts') }} as deflated on years.firm_id = deflated.firm_id and years.year = deflated.year
    inner join {{ ref('firm_panel') }} as nominal on years.firm_id = nominal.firm_id and years.year = nominal.year
    inner join {{ ref('int_firm_accounts') }} as filed on years.firm_id = filed.firm_id and years.year = filed.year
    left join rates on years.firm_id = rates.firm_id and years.year = rates.year
),

-- A weight holds until the firm's next, and its first also before.
vintages as (
    select
        firm_id,
        weight as sampling_weight,
        case when lag(year) over ({{ by_firm }}) is null then 0 else year end as from_year,
        coalesce(lead(year) over ({{ by_firm }}), 9999) as until_year
    from {{ ref('stg_sampling_weights') }}
    where dropped_by is null
),

panel as (
    select
        *,
        case when labour_input = 'wage_bill' then wage_bill else employment end as labour,
        case
            when departure = 'exit' then 0
            when lead(is_whole) over ({{ by_firm }}) then lead(employment) over ({{ by_firm }})
        end as next_employment,
        case
            when
                arrival = 'continuing' and lag(source) over ({{ by_firm }}) = source
                and coalesce(lag(currency) over ({{ by_firm }}) = currency, true)
                and is_whole and lag(is_whole) over ({{ by_firm }})
                then lag(sales) over ({{ by_firm }})
        end as previous_sales,
        -- The whole firm goes, so that cleaning makes no entry or exit.
        coalesce(min(least(value_added, capital)) over (partition by firm_id) > 0, true) as is_kept
    from accounts
    inner join {{ ref('int_labour_inputs') }} using (country)
)

select
    panel.firm_id,
    year,
    country,
    industry,
    industry_group,
    is_kept,
    currency,
    is_deflated,
    labour_input,
    value_added,
    nominal_value_added,
    employment,
    sampling_weight,
    -- Flows of other than twelve months, set against stocks of capital and staff, would pass for productivity.
    case when is_whole then {{ log_of('value_added') }} end as log_value_added,
    case when is_whole then {{ log_of('labour') }} end as log_labour,
    {{ log_of('capital') }} as log_capital,
    case when is_whole then {{ log_of('materials') }} end as log_materials,
    {{ log_of('employment') }} as log_employment,
    case when is_whole and value_added > wage_bill then ln(value_added - wage_bill) end as log_profits,
    {{ log_change('nominal_value_added', 'nominal_wage_bill') }} as log_labour_share,
    case
        when employment < 10 then '0-9'
        when employment < 20 then '10-19'
        when employment < 50 then '20-49'
        when employment < 250 then '50-249'
        when employment >= 250 then '250+'
    end as size_class,
    is_importer,
    {{ log_change('previous_sales', 'sales') }} as sales_growth,
    is_exit,
    case
        when is_exit is not null and departure != 'gap' and employment > 0 and next_employment >= 0
            then 2 * (next_employment - employment) / (next_employment + employment)
    end as labour_growth
from panel
left join vintages on panel.firm_id = vintages.firm_id and year >= from_year and year < until_year

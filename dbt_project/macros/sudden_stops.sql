{# Series that grow, and so are measured against a trend. #}
{% macro trending_series() -%}
    tfp output real_gdp_pc consumption employment exports imports manufacturing
{%- endmacro %}

{# Ratios and prices, which are read as they are. #}
{% macro level_series() -%}
    current_account_pct trade_balance_pct rer unemployment_pct construction_pct risk_premium tobins_q
{%- endmacro %}

{# Per cent, from the calendar year before. #}
{% macro yearly_growth(level) -%}
    case
        when lag(year) over (partition by country order by year) = year - 1
            then 100 * (({{ level }}) / lag({{ level }}) over (partition by country order by year) - 1)
    end
{%- endmacro %}

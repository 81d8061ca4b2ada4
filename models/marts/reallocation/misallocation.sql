-- Hsieh and Klenow's wedges, as in Castillo-Martinez, eq. 30-33. Their constants drop out of a log's dispersion.
with firms as (
    select
        country,
        industry_group,
        year,
        weightings.is_weighted,
        case when weightings.is_weighted then sampling_weight else 1 end as weight,
        employment,
        ln(nominal_value_added) as py,
        log_capital as k,
        log_labour as l,
        wedge_capital_share as alpha,
        wedge_markup as mu
    from {{ ref('reallocation_panel') }}
    cross join {{ ref('stg_settings') }}
    cross join (values (false), (true)) as weightings (is_weighted)
    where
        is_kept and nominal_value_added > 0 and log_capital is not null and log_labour is not null
        and (sampling_weight is not null or not weightings.is_weighted)
),

-- With CES demand, output is revenue to the power of the markup.
wedges as (
    select
        *,
        py - k as mrpk,
        py - l as mrpl,
        py - alpha * k - (1 - alpha) * l as tfpr,
        mu * py - alpha * k - (1 - alpha) * l as tfpq
    from firms
),

{% set cell = 'country, industry_group, year, is_weighted' %}
{% set measures = ['mrpk', 'mrpl', 'tfpr', 'tfpq'] %}
centred as (
    select
        *,
        {% for x in measures %}
        sum(weight * {{ x }}) over cell / sum(weight) over cell as mean_{{ x }},
        {% endfor %}
        mu * ln(sum(weight * exp(py)) over cell)
        - alpha * ln(sum(weight * exp(k)) over cell)
        - (1 - alpha) * ln(sum(weight * exp(l)) over cell) as industry_tfp
    from wedges
    window cell as (partition by {{ cell }})
),

cells as (
    select
        {{ cell }},
        count(*) as firms,
        coalesce(sum(weight * greatest(employment, 0)), 0) as employment,
        {% for x in measures %}
        sqrt(
            sum(weight * power({{ x }} - mean_{{ x }}, 2)) / sum(weight) * count(*) / nullif(count(*) - 1, 0)
        ) as sd_{{ x }},
        {% endfor %}
        power(sum(weight * exp((tfpq - industry_tfp) / (mu - 1))), 1 - max(mu)) as efficiency
    from centred
    group by {{ cell }}
),

shares as (
    select *, {{ share('employment', 'sum(employment) over (partition by country, year, is_weighted)') }} as share
    from cells
)

select
    {{ cell }},
    firms,
    sd_mrpk,
    sd_mrpl,
    sd_tfpr,
    sd_tfpq,
    efficiency,
    sum(share) over (partition by country, industry_group, is_weighted)
    / nullif(sum(share) over (partition by country, is_weighted), 0) as industry_weight
from shares

-- Table I.2: means over the one, two or three calendar years up to `year`, of those in which the firm is seen.
with offsets as (
    {% for span, back in [(1, 0), (2, 0), (2, 1), (3, 0), (3, 1), (3, 2)] %}
    select {{ span }} as span, {{ back }} as back
    {{ 'union all' if not loop.last }}
    {% endfor %}
),

exporters as (
    select firm_id, count(case when exports > 0 and domestic_sales > 0 then 1 end) as periods_in_both_markets
    from {{ ref('int_boom_bust_means') }}
    group by firm_id
    having max(exports) > 0
),

means as (
    select
        firm_id,
        span,
        year + back as year,
        sector,
        region,
        periods_in_both_markets,
        {{ log_of('avg(exports)') }} as log_exports,
        {{ log_of('avg(domestic_sales)') }} as log_domestic,
        {{ log_of('avg(sales)') }} as log_sales,
        {{ log_of('avg(wage)') }} as log_wage,
        {{ log_of('avg(vehicles_per_head)') }} as log_local,
        {{ log_of('avg(vehicles_around)') }} as log_gravity
    from {{ ref('int_venting_firm_years') }}
    inner join exporters using (firm_id)
    left join {{ ref('region_years') }} using (region, year)
    cross join offsets
    cross join {{ ref('stg_settings') }}
    where left_out is null and year + back between boom_start + span - 1 and bust_end
    group by firm_id, span, year + back, sector, region, periods_in_both_markets
),

panel as (
    select
        means.*,
        {% for lag in [1, 2] %}
        case when span = 1 then {{ log_of('back' ~ lag ~ '.vehicles_per_head') }} end as log_local_lag{{ lag }},
        case when span = 1 then ln(back{{ lag }}.vehicles_around) end as log_gravity_lag{{ lag }},
        {% endfor %}
        case when span = 1 then ln(foreign_demand) end as log_foreign_demand
    from means
    left join {{ ref('foreign_demand') }} as abroad on means.firm_id = abroad.firm_id and means.year = abroad.year
    {% for lag in [1, 2] %}
    left join {{ ref('region_years') }} as back{{ lag }}
        on means.region = back{{ lag }}.region and means.year = back{{ lag }}.year + {{ lag }}
    {% endfor %}
)

select
    this.*,
    {% for x in ['local', 'gravity'] %}
    (this.log_{{ x }} + this.log_{{ x }}_lag1) / 2 as log_{{ x }}_recent,
    (this.log_{{ x }}_lag1 + this.log_{{ x }}_lag2) / 2 as log_{{ x }}_earlier,
    {% endfor %}
    {% for x in ['exports', 'domestic', 'sales', 'foreign_demand'] %}
    this.log_{{ x }} - previous.log_{{ x }} as {{ x }}_growth,
    {% endfor %}
    places.province
from panel as this
left join panel as previous
    on this.firm_id = previous.firm_id and this.span = previous.span and this.year = previous.year + 1
left join {{ ref('int_regions') }} as places on this.region = places.region

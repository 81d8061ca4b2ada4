-- Each series around each stop, which starts at event time 0. Castillo-Martinez, appendix D.3.2.
with series as (
    {% for name in trending_series().split() + level_series().split() %}
    select
        country, year, '{{ name }}' as variable, {{ name }} as value,
        {{ 'ln(' ~ name ~ ')' if name in trending_series().split() else 'cast(null as double)' }} as log_value
    from {{ ref('int_country_years') }}
    where {{ name }} is not null
    {{ 'union all' if not loop.last }}
    {% endfor %}
),

around as (
    select series.*, start_year, year - start_year as event_time
    from {{ ref('sudden_stops') }}
    inner join series using (country)
),

-- A line through the logs of the years before the stop, and another fitted one year later. Each needs all its years.
trends as (
    select
        country,
        start_year,
        variable,
        shift,
        regr_intercept(log_value, event_time) as intercept,
        regr_slope(log_value, event_time) as slope
    from around
    cross join (values (0), (1)) as shifts (shift)
    cross join {{ ref('stg_settings') }}
    where shift - event_trend_lag - event_time between 0 and event_trend_years - 1
    group by country, start_year, variable, shift
    having count(log_value) = max(event_trend_years)
)

select
    country,
    start_year,
    variable,
    event_time,
    year,
    value,
    {% for shift, name in [(0, 'gap'), (1, 'gap_later_trend')] %}
    max(case when shift = {{ shift }} then 100 * (log_value - intercept - slope * event_time) end) as {{ name }},
    {% endfor %}
    count(*) over (partition by country, start_year, variable) = max(event_years_before + event_years_after + 1)
        as is_full_window
from around
left join trends using (country, start_year, variable)
cross join {{ ref('stg_settings') }}
where event_time between -event_years_before and event_years_after
group by country, start_year, variable, event_time, year, value

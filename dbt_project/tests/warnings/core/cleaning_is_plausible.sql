{{ config(severity='warn') }}

-- The rules that read accounts go wrong in bulk where those are in other units, or cover only some firms or years.
with years as (
    select
        year,
        count(*) as links,
        sum(case when dropped_by is not null then value else 0 end) / sum(value) as dropped_share,
        year in (select status.year from {{ ref('int_firm_status') }} as status) as is_judged
    from {{ ref('int_links') }}
    group by year
)

select
    concat(
        count(*), ' links are above the sales of their seller, and were lowered. If `firms` is in other units than ',
        '`firm_to_firm`, set `scale`. To keep them, set `cap_at_sales = false` under [links].'
    ) as warning
from {{ ref('int_links_above_sales') }}
having count(*) > 0.05 * (select sum(years.links) from years)
union all
select
    concat(
        'The definition of a firm drops over a quarter of the value of links in ',
        count(*), ' of the years, the first being ', min(year), '. If `firms` covers only some firms, set ',
        '`keep_unknown = true` or `firm_definition = false` under [links].'
    ) as warning
from years
where dropped_share > 0.25
having count(*) > 0
union all
select
    concat(
        '`firms` has no accounts for ', count(*), ' of the years with links, the first being ', min(year),
        '. Those keep the links that are dropped in other years, which looks like links forming and ending. ',
        'Leave those years out, or set `firm_definition = false` under [links].'
    ) as warning
from years
where not is_judged
having count(*) > 0 and (select max(others.dropped_share) from years as others) > 0
union all
select
    concat(
        'Links above 100 million in the currency of the files were lowered as outliers: ', count(*),
        '. The usual threshold is in dollars. Set `currency`, or `outlier_value` under [links].'
    ) as warning
from {{ ref('int_links_outlying') }}
inner join {{ ref('int_outlier_values') }} using (year)
cross join {{ ref('stg_settings') }}
where outlier_value is null and currency is null
having count(*) > 0
union all
select
    concat(
        'No link is judged as an outlier in ', count(*), ' of the years, the first being ', min(year),
        '. The threshold is in dollars, and there is no exchange rate for ', min(currency),
        '. Load it into `exchange_rates`, or set `outlier_value` under [links].'
    ) as warning
from {{ ref('int_outlier_values') }}
cross join {{ ref('stg_settings') }}
where outliers and threshold is null and year in (select years.year from years)
having count(*) > 0

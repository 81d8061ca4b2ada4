-- U = 1 + AU is solved in int_upstreamness, beside this file.
select
    country,
    industry,
    year,
    max(case when measure = 'domestic' then upstreamness end) as domestic,
    max(case when measure = 'world' then upstreamness end) as world
from {{ ref('int_upstreamness') }}
where measure != 'pooled'
group by country, industry, year

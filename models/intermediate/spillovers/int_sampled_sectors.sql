-- Manufacturing, in the codes of WIOD 2016, WIOD 2013 and ICIO. Tables with other codes have none, and keep all.
with sectors as (
    select distinct
        industry as sector,
        regexp_extract(industry, '^(C[1-3][0-9].*|c([3-9]|1[0-6])|D?([12][0-9]|3[0-3])([T_].*)?)$', 0) != ''
            as is_manufacturing
    from {{ ref('int_io_industries') }}
)

select
    sector,
    coalesce(array_contains(sample_sectors, sector), is_manufacturing or not bool_or(is_manufacturing) over ())
        as is_sampled
from sectors
cross join {{ ref('stg_settings') }}

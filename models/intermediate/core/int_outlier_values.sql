-- What counts as a huge link: `outlier_value`, or else the 100 million dollars of Huneeus (2020), appendix F.4.
select
    links.year,
    links.currency,
    coalesce(outlier_value, 1e8 * {{ rate_between("'USD'", 'links.currency', 'conversions') }}) as threshold
from {{ ref('int_link_currencies') }} as links
cross join {{ ref('stg_settings') }}
left join {{ ref('int_conversions') }} as conversions
    on {{ converts('conversions', "'USD'", 'links.currency', 'links.year') }}

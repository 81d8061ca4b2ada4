-- Some months of customs are no year's exports, and a firm that they lack may have exported in the others.
select year
from {{ ref('int_customs_years') }} as customs
inner join {{ ref('int_source_years') }} using (flow, year)
cross join {{ ref('stg_settings') }}
where
    source = 'customs' and flow = 'export' and not is_partial
    and (customs.months = 12 or not same_months or array_contains(whole_years, year))

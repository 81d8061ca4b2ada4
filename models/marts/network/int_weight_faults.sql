{{ config(materialized='table', schema='intermediate') }}

-- Why a firm's shares among its partners are unknown in a year. The links of an id that is no firm are dropped
-- (Huneeus 2020, appendix F.2), and those of a firm that does not file are seen only where the partner does.
select
    firm_id,
    year as weight_year,
    case
        when status.is_firm = 'no' then 'not a firm'
        when
            coalesce(status.is_firm, 'unknown') = 'unknown' and not keep_unknown
            and year in (select judged.year from {{ ref('int_firm_status') }} as judged)
            then 'not known to be a firm'
        when filing.is_partial and filers.firm is null then 'does not file its links'
    end as fault
from {{ ref('int_firm_degrees') }}
left join {{ ref('int_firm_status') }} as status using (firm_id, year)
left join {{ ref('int_filers') }} as filers using (firm_id, year)
left join {{ ref('filing_years') }} as filing using (year)
cross join {{ ref('stg_settings') }}

select
    firm_id,
    industry,
    case
        when dropped_by is not null then dropped_by
        when firm_id is null or industry is null then 'no firm or industry'
        when row_number() over (
            partition by dropped_by, firm_id order by industry is null, file_id desc, industry asc
        ) > 1 then 'firm is in another row'
    end as dropped_by
from {{ ref('stg_amadeus_industries') }}

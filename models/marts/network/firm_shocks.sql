-- Huneeus (2020), eq. 2 to 4. The equations are in int_firm_shocks, beside this file.
select
    firm_id,
    year,
    import_direct,
    import_upstream,
    import_downstream,
    export_direct,
    export_upstream,
    export_downstream,
    import_direct_known as import_coverage,
    export_direct_known as export_coverage
from {{ ref('int_firm_shocks') }}
where distance = 1

{{ config(tags='portable') }}

-- Huneeus (2020), eq. 28: total = regions * industries * concentration * mean flow, so their logs add up.
select
    level,
    code,
    direction,
    year,
    ln(value) as log_total,
    ln(regions) as log_regions,
    ln(industries) as log_industries,
    ln(partners / regions / industries) as log_concentration,
    ln(value / partners) as log_mean_flow
from {{ ref('link_margins') }}

{% set euro_area = "split('AUT BEL DEU ESP FIN FRA GRC IRL ITA LUX NLD PRT', ' ')" %}

select home, coalesce(given_peers, case when array_contains({{ euro_area }}, home) then {{ euro_area }} end) as peers
from {{ ref('stg_settings') }}

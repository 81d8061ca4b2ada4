select level, code, direction, year, value, partners, regions, industries
from {{ ref('int_link_margins') }}

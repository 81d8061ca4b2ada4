-- The counts of partners, regions and industries are in int_link_margins, beside this file.
select level, code, direction, year, value, partners, regions, industries
from {{ ref('int_link_margins') }}

-- The rules that match an industry to its sector are in int_industry_sectors, beside this file.
select source, industry, sector
from {{ ref('int_industry_sectors') }}

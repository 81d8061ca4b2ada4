select source, industry, sector
from {{ ref('int_industry_sectors') }}

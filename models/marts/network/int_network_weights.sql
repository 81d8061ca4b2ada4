{{ config(materialized='table', schema='intermediate') }}

-- weight(i, j) = value of the link between i and j / i's total purchases (upstream) or sales (downstream),
-- in the base year and the years that weigh shocks. The rows are stored by firm, so that sums over a firm's partners
-- stay in the processor's cache.
with years as (
    select weight_year as year from {{ ref('int_weight_years') }}
    union
    select base_year from {{ ref('study_settings') }}
),

totals as (
    select firm, year, direction = 'upstream' as is_upstream, value as total from {{ ref('int_link_totals') }}
    where year in (select years.year from years)
)

select firm, year as weight_year, is_upstream, partner, value / total as weight
from {{ ref('int_partners') }}
inner join totals using (firm, year, is_upstream)
order by year, is_upstream, firm

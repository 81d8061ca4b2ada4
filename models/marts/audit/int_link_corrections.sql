{{ config(materialized='table', schema='intermediate') }}

select year, seller, buyer, 'both sides report' as rule, other_value as value_before, value as value_after
from {{ ref('int_links_reported') }}
where abs(other_value - value) > 1e-9 * value
union all
select * from {{ ref('int_links_above_sales') }}
union all
select * from {{ ref('int_links_outlying') }}
union all
select * from {{ ref('int_links_inconsistent') }}
union all
select year, seller, buyer, dropped_by as rule, value as value_before, null as value_after
from {{ ref('int_links') }}
where dropped_by is not null

{{ config(severity='warn') }}

with study as (
    select base_year from {{ ref('study_settings') }}
),

years as (
    select
        concat('customs ', flow, 's') as source,
        min(year) as earliest,
        max(year) as latest,
        max(case when year = base_year then 1 else 0 end) as has_base_year
    from {{ ref('firm_trade') }}
    cross join study
    group by flow
    union all
    select
        'links' as source,
        min(year) as earliest,
        max(year) as latest,
        max(case when year = base_year then 1 else 0 end) as has_base_year
    from {{ ref('firm_links') }}
    cross join study
)

select
    concat(
        'There are no ', source, ' in the base year ', base_year, ' (they run from ', earliest, ' to ', latest,
        '), so they give no weights and their shocks are 0. Set `base_year`.'
    ) as warning
from years
cross join study
cross join {{ ref('stg_settings') }}
where has_base_year = 0 and weight_lag is null
union all
select
    concat(
        'The base year ', base_year, ' lacks months in `', source, '`, so its weights miss partners or markets. ',
        'Set `base_year` to a whole year.'
    ) as warning
from (select distinct source, year, is_partial from {{ ref('source_years') }}) as cut
inner join study on cut.year = study.base_year
where is_partial and source in ('firm_to_firm', 'customs')
union all
select
    concat(
        'No year of shocks has customs and links from ', weight_lag, ' years before, so `firm_shocks` is empty. ',
        'Change `weight_lag`.'
    ) as warning
from {{ ref('stg_settings') }}
where
    weight_lag is not null
    and exists (select 1 from {{ ref('market_shocks') }})
    and not exists (select 1 from {{ ref('int_weight_years') }})

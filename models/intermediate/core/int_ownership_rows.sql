{{ config(materialized='table') }}

-- Each stake, or set of dummies, with the first rule that it fails.
with homes as (
    select firm_id, max_by(country, year) as country from {{ ref('int_placed_accounts') }}
    where country != '' and exists (select 1 from {{ ref('stg_ownership') }})
    group by firm_id
),

-- An Amadeus id starts with its country.
prefixes as (
    select iso2, country from {{ ref('countries') }}
    where exists (select 1 from {{ ref('stg_amadeus') }}) and country not in ('ZZZ', 'WLD', 'GRP')
),

placed as (
    select
        given.*,
        coalesce(firm_country, firms.country, firm_prefix.country)
        != coalesce(owner_country, owners.country, owner_prefix.country) as is_foreign,
        case
            when dropped_by is not null then dropped_by
            when given.firm_id is null then 'no firm'
            when (stake is null or owner_id is null) and coalesce(sub_dom, sub_for, shh_dom, shh_for) is null
                then 'no stake or dummy'
            when owner_id = given.firm_id then 'own shares'
        end as fault
    from {{ ref('stg_ownership') }} as given
    left join homes as firms on given.firm_id = firms.firm_id
    left join homes as owners on given.owner_id = owners.firm_id
    left join prefixes as firm_prefix on left(given.firm_id, 2) = firm_prefix.iso2
    left join prefixes as owner_prefix on left(given.owner_id, 2) = owner_prefix.iso2
)

select
    firm_id,
    year,
    owner_id,
    stake,
    is_foreign,
    sub_dom,
    sub_for,
    shh_dom,
    shh_for,
    case
        when fault is not null then fault
        when rank() over (partition by fault, firm_id, year, owner_id order by file_id desc) > 1
            then 'row is in a later file'
        when stake <= stake_above then 'stake is small'
        when owner_id is not null and is_foreign is null then 'country is unknown'
    end as dropped_by
from placed
cross join {{ ref('stg_settings') }}

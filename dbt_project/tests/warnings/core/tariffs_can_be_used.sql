{{ config(severity='warn') }}

with kept as (
    select * from {{ ref('int_tariff_rows') }}
    where dropped_by is null
),

faults as (
    select
        concat(
            'No tariff is levied by `home`, so none falls on imports. If a customs union reports for it, say so in an ',
            '[[extract]] block: `constants = { reporter = "', max(settings.home), '" }`.'
        ) as warning
    from {{ ref('int_tariff_rows') }}
    cross join {{ ref('stg_settings') }} as settings
    having
        count(*) > 0 and max(settings.home) is not null and count(*) = count(reporter)
        and count(case when reporter = settings.home then 1 end) = 0 and count(distinct reporter) = 1
    union all
    select 'The tariffs of several countries are averaged as if all were levied on imports. Set `home`.' as warning
    from kept
    where flow = 'import'
    having count(distinct reporter) > 1
    union all
    select
        concat(
            cast(count(*) as string), ' tariff rates are for groups of countries, and are left out. To use them, give ',
            'each member its row, or map the group under `values` in an [[extract]] block.'
        ) as warning
    from {{ ref('int_tariff_rows') }}
    where dropped_by = 'group of countries'
    having count(*) > 0
    union all
    select
        concat(
            'Tariffs in HS ', cast(revision as string), ' do not reach HS ', cast(max(goal) as string),
            ', so codes that changed find no trade. Add a conversion table to extracts/concordances/, or give their ',
            'true `revision` under `constants`.'
        ) as warning
    from (select distinct revision, product from kept) as codes
    inner join {{ ref('int_hs_conversion') }} using (revision, product)
    where to_revision != goal
    group by revision
)

select warning from faults

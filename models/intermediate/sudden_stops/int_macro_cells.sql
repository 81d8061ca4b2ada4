-- Each cell of the macro files under our name for its variable, and the first check that it fails.
with regions as (
    select region from {{ ref('stg_macro_regions') }}
    where dropped_by is null
),

named as (
    select
        cells.*,
        codes.variable,
        codes.sign,
        codes.preference,
        -- A file that does not give its date is taken to be from the year after its last actual figure.
        coalesce(cells.vintage, cast(1 + coalesce(
            max(cells.last_actual_year) over (partition by cells.file_id),
            max(case when cells.value is not null then cells.year end) over (partition by cells.file_id)
        ) as string)) as dated,
        -- Publishers list their own groups among the countries. The WDI's may also have been copied into a plain table.
        (cells.publisher != 'own' and cells.country not in (select country from {{ ref('countries') }}))
        or cells.country in (
            'WLD', 'GRP', 'ROW', 'TOT', 'ZZZ', 'AFE', 'AFW', 'ARB', 'CEB', 'CSS', 'EAP', 'EAR', 'EAS', 'ECA', 'ECS',
            'EMU', 'FCS', 'HIC', 'HPC', 'IBD', 'IBT', 'IDA', 'IDB', 'IDX', 'INX', 'LAC', 'LCN', 'LDC', 'LIC', 'LMC',
            'LMY', 'LTE', 'MEA', 'MIC', 'MNA', 'NAC', 'OED', 'OSS', 'PRE', 'PSS', 'PST', 'SAS', 'SSA', 'SSF', 'SST',
            'TEA', 'TEC', 'TLA', 'TMN', 'TSA', 'TSS', 'UMC'
        ) as is_group
    from {{ ref('stg_macro') }} as cells
    -- The codes of the WEO and the Penn World Table mean nothing without the scales that only their layouts give.
    left join {{ ref('macro_variables') }} as codes
        on cells.code = codes.code and (codes.publisher not in ('WEO', 'PWT') or cells.publisher = codes.publisher)
)

select
    file_id, country, year, month, code, variable, publisher, unit, preference, is_group,
    case when publisher != 'own' then dated end as vintage,
    sign * value as value,
    case
        when dropped_by is not null then dropped_by
        when country is null or year is null or code is null or value is null then 'no key or value'
        when variable is null then 'variable is not used'
        when is_group and not (variable in ('output', 'output_growth') and (
            country = 'WLD' or country in (select region from regions)
        )) then 'group of countries'
        when publisher = 'WEO' and year >= cast(substring(dated, 1, 4) as integer) then 'forecast'
        when year > last_actual_year and not keep_estimates then 'estimate'
        when
            (value <= 0 and variable in (
                {% for name in trending_series().split() %}
                '{{ name }}',
                {% endfor %}
                'gdp_usd', 'population'
            ))
            or (variable in ('ks_peg', 'advanced', 'banking_crisis', 'currency_crisis') and value not in (0, 1))
            or (variable = 'regime' and value not in (0, 1, 2, 3, 4))
            or (variable = 'coarse_regime' and value not in (1, 2, 3, 4, 5, 6))
            or (variable = 'fine_regime' and (value != floor(value) or value not between 1 and 15))
            then 'impossible value'
    end as fault
from named
cross join {{ ref('stg_settings') }}

{{ config(materialized='table') }}

-- Home's own rates fall on its imports, and another country's on its exports. A row that names no reporter serves both.
with placed as (
    select
        rates.file_id,
        rates.year,
        rates.product,
        rates.tariff_line,
        rates.revision,
        rates.duty,
        rates.rate,
        rates.partner,
        case
            when rates.reporter is null then null
            when rates.reporter != settings.home then 'export'
            else 'import'
        end as flow,
        case when rates.reporter != settings.home then rates.reporter else rates.partner end as country,
        case
            when rates.dropped_by is not null then rates.dropped_by
            when rates.reporter != settings.home and rates.partner != settings.home then 'between other countries'
        end as fault,
        rates.reporter
    from {{ ref('stg_tariffs') }} as rates
    cross join {{ ref('stg_settings') }} as settings
)

select
    year,
    flow,
    country,
    reporter,
    product,
    revision,
    rate,
    coalesce(
        fault,
        case
            when dense_rank() over (
                partition by fault, year, flow, country, tariff_line
                order by
                    partner is null,
                    -- The applied rate for the world averages over preferences, which no one partner gets.
                    case
                        when duty = 'applied' then case when partner is null then 4 else 1 end
                        when duty = 'preferential' then 2
                        else 3
                    end,
                    file_id desc
            ) > 1 then 'another rate is preferred'
        end
    ) as dropped_by
from placed

with volumes as (
    select country, industry as sector, year, value as volume from {{ ref('industry_accounts') }}
    where variable = 'GO_QI' and value > 0
)

select
    firm_id,
    year,
    country,
    sector,
    currency,
    is_deflated,
    ln(sales) as log_sales,
    ln(capital) as log_capital,
    ln(candidates.employment) as log_labour,
    ln(materials) as log_materials,
    ln(material_share) as log_material_share,
    ln(case
        when count(volume) over (partition by country, sector) > 0 then volume
        else sum(sales) over (partition by country, sector, year)
    end) as log_sector_sales,
    sub_dom,
    sub_for,
    shh_dom,
    shh_for,
    is_small,
    array_contains(ceec_countries, country) as is_ceec,
    judged.dropped_by is null as in_sample,
    in_lenient_sample
from {{ ref('int_sample_candidates') }} as candidates
inner join {{ ref('int_sample_rows') }} as judged using (firm_id, year)
left join volumes using (country, sector, year)
cross join {{ ref('stg_settings') }}
where candidates.dropped_by is null

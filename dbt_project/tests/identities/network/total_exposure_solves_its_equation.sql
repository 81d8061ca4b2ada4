-- total = direct + A total
with exposure as (
    select firm, year, direction = 'upstream' as is_upstream, direct, total
    from {{ ref('int_total_exposure') }}
    inner join {{ ref('int_firm_numbers') }} using (firm_id)
),

indirect as (
    select weights.firm, weights.year, weights.is_upstream, sum(weights.weight * partners.total) as indirect
    from {{ ref('int_exposure_weights') }} as weights
    inner join exposure as partners
        on
            weights.partner = partners.firm
            and weights.year = partners.year
            and weights.is_upstream = partners.is_upstream
    group by weights.firm, weights.year, weights.is_upstream
    having count(partners.total) = count(*)
)

select * from exposure
inner join indirect using (firm, year, is_upstream)
where abs(total - direct - indirect) > 1e-8

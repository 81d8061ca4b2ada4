{{ config(severity='warn') }}

select
    concat(
        '`foreign_exposure` takes trade from customs where `firms` has no imports or exports, as if both were in one ',
        'currency. Set `customs_rate` under [network] if they are not, or to 1 to confirm it.'
    ) as warning
from {{ ref('stg_settings') }}
where
    customs_rate is null and exists (
        select 1 from {{ ref('int_direct_exposure') }}
        where uses_customs
    )
union all
select
    concat(
        count(*), ' total shares in `foreign_exposure` did not converge, and are null. Their firms trade almost only ',
        'with each other, or with firms that do; check their accounts.'
    ) as warning
from {{ ref('int_total_exposure') }}
where total is null
having count(*) > 0

{{ config(severity='warn') }}

select
    concat(
        count(*), ' total shares in `foreign_exposure` did not converge, and are null. Their firms trade almost only ',
        'with each other, or with firms that do; check their accounts.'
    ) as warning
from {{ ref('int_total_exposure') }}
where not has_converged
having count(*) > 0

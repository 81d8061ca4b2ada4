-- The formulas are in int_proxy_instruments, beside this file.
select variant as instrument, country, industry, year, down_im, up_im, down_ex, up_ex, im, ex
from {{ ref('int_proxy_instruments') }}

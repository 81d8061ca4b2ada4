select * from {{ ref('int_proxy_variants') }}

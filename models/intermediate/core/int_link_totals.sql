{{ config(materialized='table', tags='by_year') }}

{{ tie_totals(
    ref('int_links_kept'),
    keys='seller, buyer',
    ends=['seller', 'buyer'],
    firm='coalesce(seller, buyer)',
    side="case when seller is null then 'upstream' else 'downstream' end",
) }}

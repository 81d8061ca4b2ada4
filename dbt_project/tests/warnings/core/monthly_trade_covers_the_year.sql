{{ config(severity='warn') }}

select
    concat(
        'Monthly trade covers only part of the year for ',
        count(distinct concat(country, year)),
        ' reporters and years, ',
        'such as ', min(concat(country, ' ', year)), '. A shock needs the same months in both years.'
    ) as warning
from {{ ref('int_market_trade') }}
where months != 4095
having count(*) > 0

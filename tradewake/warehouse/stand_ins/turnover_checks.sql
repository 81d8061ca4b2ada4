-- Earlier releases made no such checks.
select
    '' as panel, country, '' as margin, year, firms, firms as apparent, firms as alive_elsewhere,
    0.0::double as likely_missed, firms as unfiled, '' as hidden_by
from turnover_rates
where false

-- Earlier releases took a firm's accounts for its whole life.
select distinct
    firm_id, first_year as first_seen, last_year as last_seen, first_year as possible_from, last_year as possible_until
from firm_turnover

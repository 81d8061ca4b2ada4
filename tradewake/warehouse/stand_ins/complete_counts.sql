select firm_id, year, true as has_all_suppliers, true as has_all_buyers from firm_degrees where suppliers is not null

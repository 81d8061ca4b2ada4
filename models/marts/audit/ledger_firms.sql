-- The sums by rule and firm are in int_ledger_firms, beside this file.
select source, rule, side, firm_id, value from {{ ref('int_ledger_firms') }}

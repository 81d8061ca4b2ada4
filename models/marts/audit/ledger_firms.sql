select source, rule, side, firm_id, value from {{ ref('int_ledger_firms') }}

-- Which rows of `firm_shocks` a regression can use: those that come after their weights, have no fault in
-- int_weight_faults, beside this file, and are known for `min_coverage` of the weights. The rules look at the weights'
-- year alone, so none selects on an outcome. Their SQL is in dbt_project/macros/shock_equations.sql.
{{ sample_rules(ref('int_firm_shocks'), 'firm_id, year', ref('int_shock_tails')) }}

-- The rows that each rule takes from the macro files. Their values are in many units, and have no sum.
{{ tally('macro', ref('int_macro_rows'), value='null') }}
union all
{{ tally('macro_episodes', ref('stg_macro_episodes'), value='null') }}
union all
{{ tally('macro_regions', ref('stg_macro_regions'), value='null') }}

select * from {{ source('raw', 'shocks') }}

{{ config(severity='warn') }}

-- The alarms of `file_checks`, one sentence for each cause and remedy, the worst first.
with checks as (
    select * from {{ ref('file_checks') }}
),

alarms as (
    select * from checks
    where is_alarm
),

-- `scale` acts on a whole file, so it needs `scale_where` where other rows of that file are right.
mixed as (
    select distinct alarms.file, alarms.check_name
    from alarms
    inner join checks
        on
            alarms.file = checks.file and alarms.field = checks.field and alarms.check_name = checks.check_name
            and alarms.other = checks.other
    where
        case
            when alarms.check_name = 'negative'
                then checks.measure < 0.9 and (checks.counted >= 3 or alarms.side != checks.side)
            when alarms.source in ('firm_variables', 'macro', 'wiod_accounts') then true
            else
                not checks.is_alarm and checks.counted >= 3
                and checks.measure not between alarms.measure / 30 and 30 * alarms.measure
        end
),

-- Where another source shows that sales are in thousands, the other amounts of those accounts are too, unless the
-- accounts themselves say otherwise. In links, all amounts share their units.
spread as (
    select
        file,
        scale,
        field = 'value'
        or (bool_or(other != 'its other files and years') and not bool_or(other like concat(source, '.%'))) as is_of_all
    from alarms
    where
        check_name = 'units'
        and ((source in ('firms', 'amadeus') and field = 'sales') or (source = 'firm_to_firm' and field = 'value'))
    group by file, scale, field
),

to_scale as (
    select file, check_name, scale, field from alarms
    where scale is not null and not (source = 'firm_to_firm' and check_name = 'units')
    union
    select spread.file, 'units' as check_name, spread.scale, checks.field
    from spread
    inner join checks on spread.file = checks.file
    where is_of_all and checks.check_name = 'negative' and checks.field != 'employment'
),

remedies as (
    select file, check_name, scale, {{ listed("concat(field, ' = ', factor)") }} as factors
    from (
        select *, case when scale < 0 then '-1' else {{ power_of_ten('round(log10(abs(scale)))') }} end as factor
        from to_scale
    ) as written
    group by file, check_name, scale
),

-- What the alarms of one sentence have in common.
sorted as (
    select
        alarms.*,
        factors,
        mixed.file is not null as is_mixed,
        case
            when alarms.check_name = 'spelling' then ''
            when alarms.check_name = 'ids in common' then concat(source, other)
            when alarms.check_name = 'regions in common' then concat(source, left(detail, 8))
            when factors is not null then concat(source, factors, cast(mixed.file is null as string))
            else concat(source, cast(field = 'reported_by' as string))
        end as cause
    from alarms
    left join remedies
        on alarms.file = remedies.file and alarms.check_name = remedies.check_name and alarms.scale = remedies.scale
    left join mixed on alarms.file = mixed.file and alarms.check_name = mixed.check_name
),

ranked as (
    select
        *,
        dense_rank() over (partition by check_name, cause order by file) as file_number,
        row_number() over (
            partition by check_name, cause
            order by
                case when check_name = 'spelling' then round(measure, 2) else 0 end desc,
                counted desc, file_id desc, year asc nulls last, side asc, field asc, other asc
        ) as place
    from sorted
),

causes as (
    select
        check_name,
        min(source) as source,
        {{ listed("concat('`', source, '`')") }} as sources,
        concat(
            {{ listed('case when file_number <= 4 then file end') }},
            case when max(file_number) > 4 then concat(' and ', max(file_number) - 4, ' more files') else '' end
        ) as files,
        coalesce(' (' || nullif(concat_ws(
            ', ',
            case when count(distinct side) <= 2 then {{ listed("nullif(side, '')") }} end,
            case when min(year) < max(year) then concat(min(year), ' to ', max(year)) else cast(min(year) as string) end
        ), '') || ')', '') as rows_meant,
        {{ listed("concat('`', field, '`')") }} as fields,
        min(factors) as factors,
        bool_or(is_mixed) as is_mixed,
        bool_or(detail = 'zero') as has_zeros,
        sum(counted * measure) / sum(counted) as share,
        min_by(file, place) as file,
        min_by(field, place) as field,
        min_by(other, place) as other,
        min_by(measure, place) as measure,
        min_by(detail, place) as detail
    from ranked
    group by check_name, cause
),

sentences as (
    select
        case check_name
            when 'spelling' then 1 when 'units' then 2 when 'negative' then 3 when 'ids in common' then 4
            when 'missing' then 5 else 6
        end as gravity,
        concat(
            case
                when check_name = 'spelling'
                    then concat(
                        'Firm ids are spelt in more than one way in ', sources, ', so one firm passes for two. In ',
                        file, ' and ', case other when 'accounts' then 'the accounts' else concat('`', other, '`') end,
                        ', ', detail, '. If they are one firm, set `normalise_ids = true`.'
                    )
                when check_name = 'ids in common' and other = 'the year before'
                    then concat(
                        'Only ', cast(round(100 * share) as integer), '% of the firm ids in ', files, rows_meant,
                        ' are there the year before, so firms seem to exit and enter. If they were numbered anew, ',
                        'give both years the same ids, or set `first_year` or `last_year`.'
                    )
                when check_name = 'ids in common'
                    then concat(
                        case when share = 0 then 'None' else concat('Only ', round(100 * share, 1), '%') end,
                        ' of the firm ids in ', files, ' are in ',
                        case other when 'accounts' then 'the accounts' else concat('`', other, '`') end,
                        '. If another column has the same ids, name it under `columns` in an [[extract]] block.'
                    )
                when check_name = 'regions in common'
                    then concat(
                        'Some rows of ', files, ' have regions ', detail, '. Add them to `regions`, or give their ',
                        'codes there under `values` in an [[extract]] block.'
                    )
                when field = 'reported_by'
                    then concat(
                        'Some links in ', files, ' have no `reported_by` where others do. They count as reported by ',
                        'the seller. Fill it in if they are not.'
                    )
                when check_name = 'missing'
                    then concat(
                        'In ', files, rows_meant, ', nothing', case when has_zeros then ' but zero' else '' end,
                        ' is given for ', fields, ', unlike in other files or years. If a column has another name ',
                        'there, give it under `columns` in an [[extract]] block.'
                    )
                when field = 'credit_notes' and check_name = 'negative'
                    then concat('There are negative credit notes in ', files, rows_meant, ', which add to their link.')
                when check_name = 'negative'
                    then concat('In ', files, rows_meant, ', nearly every amount in ', fields, ' is negative.')
                else concat(
                    'The units of ', files, rows_meant, ' seem wrong: `', field, '` is typically ',
                    case when measure < 1 then '1/' else '' end,
                    cast(round(least(greatest(measure, 1 / nullif(measure, 0)), 1e15)) as bigint),
                    case when measure < 1 then ' of ' else ' times ' end,
                    case
                        when other = 'its other files and years' then 'that of the same '
                        when other = 'sales per employee' then 'that in another file, per employee'
                        else concat('what `', other, '` has for the same ')
                    end,
                    case
                        when other = 'sales per employee' then ''
                        when source in ('comtrade', 'regions', 'sector_imports', 'wiod', 'wiod_accounts', 'macro')
                            then 'series'
                        else 'firms'
                    end,
                    case when other = 'its other files and years' then ' in other files or years.' else '.' end,
                    case
                        when other = 'customs' then ' Check `currency` and `customs_currency` first.'
                        when source in ('firms', 'amadeus') then ' If the currency differs, name it in `currency`.'
                        else ''
                    end
                )
            end,
            case
                when factors is null then ''
                else concat(
                    case
                        when is_mixed then ' Other rows may be right, so pick these with `scale_where`, and set '
                        else ' Set '
                    end,
                    '`scale = { ', factors, ' }` in an [[extract]] block for ',
                    case when is_mixed then 'it' when files = file then 'that file' else 'those files' end,
                    ', times any factor that it has now.'
                )
            end
        ) as warning
    from causes
),

numbered as (
    select warning, row_number() over (order by gravity, warning) as place, count(*) over () as warnings
    from sentences
)

select
    case
        when place < warnings and place = 10
            then concat(warnings - 9, ' more faults of this kind are in `file_checks`, where `is_alarm`.')
        when place = warnings then concat(warning, ' `file_checks` has each file and year.')
        else warning
    end as warning
from numbered
where place <= 10
order by place

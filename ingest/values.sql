-- How text is read as a value. Each `read_` macro takes trimmed text and gives null where it cannot read it.
-- Each tries the common, cheap spelling first.

create macro tidy(x) as
case
    when starts_with(x, '=') or starts_with(x, '''') or contains(x, chr(9)) or contains(x, chr(10))
    -- Spreadsheets keep a leading zero by writing ="007" or '007.
    then trim(regexp_replace(trim(x, ' ' || chr(9) || chr(10)), '^="(.*)"$|^''(\d+)$', '\1\2'))
    -- An id must be the same text whichever program composed its accents and spaces.
    when strlen(x) != length(x) then trim(nfc_normalize(translate(x, chr(160) || chr(8203) || chr(65279), ' ')))
    when starts_with(x, ' ') or ends_with(x, ' ') then trim(x)
    else x
end;

create macro is_missing(x) as
x is null or (
    strlen(x) <= 7 and not (x >= '0' and x < ':')
    and regexp_full_match(x, '(?i)|na|n/a|n\.[asd]\.?|nan|nat|null|none|missing|#n/a|#null!|<na>|\\n|\.+|\.[a-z]|-+|–|—')
);

create macro word_key(x) as regexp_replace(lower(strip_accents(x)), '[^a-z0-9]', '', 'g');

-- A number in a typed file, as the text that a CSV file would hold. Past `exact`, a float has lost digits.
create macro number_as_text(x, exact) as
case when x = floor(x) and abs(x) <= exact then x::bigint::varchar when x = floor(x) then printf('%E', x::double)
else x::varchar end;

create macro read_text(x) as case when not is_missing(x) then x end;

-- A spreadsheet turns a long id into 1.23457E+11, which merges firms. A data frame turns 12 into 12.0, which is harmless
-- unless the number is too long for a float.
create macro read_id(x) as
case
    when is_missing(x) or contains(x, chr(10)) then null
    when not (contains(x, '+') or x like '_.%' or ends_with(x, '.0')) then x
    when regexp_full_match(x, '\d+\.0') then case when try_cast(x as double) <= 9007199254740992 then x[:-3] end
    when not regexp_full_match(x, '(?i)\d([.,]\d+e\+?|e\+)\d+') then x
end;

-- An id with an exponent that has lost nothing: 1.2345678E7 shows every digit, and R writes a round number as 1e+05 or
-- 1.2e+07 where that is shorter. Stata writes a rounded one like the last, so that counts only up to the length,
-- `longest`, that other ids of the column have in full.
create macro whole_id(x, longest) as
case when regexp_full_match(x, '(?i)[1-9](\.\d+)?e\+?(0?\d|1[0-4])') then
    case when x::double % 1 = 0 and (
        x::double < 10 ** (instr(lower(x), 'e') - 2)
        or regexp_full_match(x, '\d(\.\d*[1-9])?e\+\d\d') and x::double >= 10 ** strlen(x)
            and (x::double < 10 ** longest or not contains(x, '.'))
    ) then x::double::bigint::varchar end
end;

-- Numbers

-- No currency sign, one kind of space for thousands, and the minus in front: (12), 12- and −12 are all -12.
create macro bare_number(x) as
regexp_replace(
    regexp_replace(
        trim(regexp_replace(translate(x, chr(160) || chr(8239) || chr(8201) || '''’−–０１２３４５６７８９．', '     --0123456789.'), 'US\$|\p{Sc}|\b(USD|EUR|GBP)\b', '', 'g')),
        '^\( *(.*?) *\)$|^(.*\d)-$', '-\1\2'
    ),
    '^- +', '-'
);

create macro finite(x) as case when isfinite(x) then x end;

create macro read_number_point(x) as
finite(coalesce(
    try_cast(x as double),
    try_cast(translate(
        regexp_extract(bare_number(x), '^[-+]?(\d*|[1-9]\d{0,2}(( \d{3})+|(,\d{2,3})*,\d{3}))(\.\d*)?([eE][-+]?\d+)?$'),
        ', ', ''
    ) as double)
));

create macro read_number_comma(x) as
finite(coalesce(
    case when not contains(x, '.') then try_cast(replace(x, ',', '.') as double) end,
    try_cast(translate(
        regexp_extract(bare_number(x), '^[-+]?(\d*|[1-9]\d{0,2}(( \d{3})+|(\.\d{3})+))(,\d*)?([eE][-+]?\d+)?$'),
        ',. ', '.'
    ) as double)
));

create macro before_per_cent(x) as case when ends_with(x, '%') then nullif(trim(x[:-2]), '') end;

-- Dates

create macro plausible(d) as [d::date].list_filter(lambda day: year(day) between 1900 and 2100)[1];

create macro without_weekday(x) as regexp_replace(x, '(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +', '');

-- No time of day, one kind of separator, and the zero that DDMMYYYY loses as a number.
create macro bare_date(x) as
regexp_replace(
    regexp_replace(
        regexp_replace(without_weekday(x), '(?i)[ T:,]+\d{1,2}:\d{2}(:\d{2}(\.\d+)?)? ?([ap]m|z|utc|[-+]\d{2}:?\d{0,2})?$|(\.0|日|\.)$', ''),
        '(?:(\d)(?:st|nd|rd|th))?[-/., 年月]+', '\1-', 'g'
    ),
    '^(\d{7})$', '0\1'
);

create macro read_iso_date(x) as case when x like '____-__-__%' then plausible(try_cast(x as date)) end;

create macro read_date(x, formats) as
coalesce(
    -- Excel's day numbers from 1990 on; Stata's and SAS's do not reach so high before 2050.
    case when strlen(x) = 5 and try_cast(x as integer) between 32874 and 60000 then date '1899-12-30' + x::integer end,
    plausible(try_strptime(
        case when strlen(x) > 5 then bare_date(x) end,
        formats || ['%d-%b-%y', '%d-%b-%Y', '%d-%B-%Y', '%d%b%Y', '%b-%d-%Y', '%B-%d-%Y', '%b-%Y', '%B-%Y', '%Y-%b-%d']
    )),
    plausible(try_strptime(regexp_extract(bare_date(x), '^\d{4}-\d\d?-\d\d?$'), '%Y-%m-%d')),
    plausible(try_strptime(regexp_extract(bare_date(x), '^\d\d?-\d{4}$'), '%m-%Y')),
    plausible(try_strptime(regexp_replace(x, '^(\d{4})[-/mM](\d\d?)$|.*', '\1-\2'), '%Y-%m'))
);

create macro compact_date(x, digits, format) as
plausible(try_strptime(case when regexp_full_match(x, digits) then bare_date(x) end, format));

create macro read_date_dmy(x) as
coalesce(read_date(x, ['%d-%m-%y', '%d-%m-%Y']), compact_date(x, '\d{7,8}(\.0)?', '%d%m%Y'));

create macro read_date_mdy(x) as
coalesce(read_date(x, ['%m-%d-%y', '%m-%d-%Y']), compact_date(x, '\d{7,8}(\.0)?', '%m%d%Y'));

create macro read_date_ymd(x) as
coalesce(read_date(x, ['%y-%m-%d']), compact_date(x, '\d{8}(\.0)?', '%Y%m%d'), compact_date(x, '\d{6}(\.0)?', '%Y%m'));

-- The quarter or half-year in 2011q3, 2011-T3, Q3 2011, 3Q2011 or 2011h1, as q3 or h1.
create macro read_part(x) as
case when strlen(x) between 6 and 7 and regexp_full_match(
    x, '(?i)(19|20)\d\d[-/ ]?([qt][1-4]|[hs][12])|([qt][1-4]|[1-4][qt]|[hs][12])[-/ ]?(19|20)\d\d'
) then translate(regexp_extract(lower(x), '[a-z]'), 'ts', 'qh') || regexp_extract(x, '^(?:\d{4}\W?\pL|\pL)?(\d)', 1) end;

create macro last_month_of(part) as part[2]::integer * if(part[1] = 'q', 3, 6);

-- A year alone, also as a spreadsheet formats it (2,011.00), with its quarter or week, and as a fiscal year is named.
create macro read_year(x) as
case
    when strlen(x) = 4 and x between '1900' and '2100' and try_cast(x as double) between 1900 and 2100 then x::integer
    when strlen(x) >= 10 then null
    when regexp_full_match(x, '(?i)(1[,. ]?9|2[,. ]?0)\d\d([.,]0+|[-/ ]?([qt][1-4]|[hs][12]|w[0-5]?\d))?')
    then translate(x, ',. ', '')[:4]::integer
    when regexp_full_match(x, '(?i)(fy|[qt][1-4]|[1-4][qt]|[hs][12])[-/ ]?(19|20)\d\d') then x[-4:]::integer
end;

create macro last_day_of_year(x) as
case when regexp_full_match(x, '\d{4}(\.0)?') then make_date(read_year(x), 12, 31) end;

-- The first year of a fiscal year like 2010/11, 2010-2011 or FY2010/11.
create macro fiscal_start(x) as
case when regexp_full_match(x, '(?i)(fy ?)?(19|20)\d\d ?[-/–] ?(19|20)?\d\d')
    and (try_cast(regexp_extract(x, '\d{4}') as integer) + 1) % 100 = try_cast(x[-2:] as integer)
    then regexp_extract(x, '\d{4}')::integer end;

-- A time of day that says how far it is from UTC.
create macro has_offset(x) as regexp_matches(x, '(?i)^\d{4}-\d\d-\d\d[ T]\d\d:\d\d[\d:.]* ?(z|utc|[-+]\d\d:?(\d\d)?)$');

-- Comtrade's period is YYYY or YYYYMM. The whole year is month 0.
create macro read_month(x) as
case
    when regexp_full_match(x, '\d{4}|52') then 0
    when regexp_full_match(x, '(\d{4}-?)?(0?[1-9]|1[0-2])') then regexp_replace(x, '^\d{4}-?', '')::integer
end;

-- Codes

-- HS codes have an even number of digits, so an odd number means a lost zero. Nine may also be a national code.
create macro zero_padded(x, national) as
case
    when strlen(x) % 2 = 0 then case when strlen(x) between 2 and 14 and (strlen(x) <= 6 or not national) then x end
    when strlen(x) = 9 and national then x
    when strlen(x) < 14 and not starts_with(x, '0') then '0' || x
    when strlen(x) > 6 and strlen(x) != 9 then x
end;

create macro read_product(x, national) as
case
    when strlen(x) = 6 and ltrim(x, '0123456789') = '' then x
    when upper(x) in ('TOTAL', 'ALL') then 'TOTAL'
    when regexp_full_match(x, '\d+\.0') then zero_padded(x[:-3], national)
    when regexp_full_match(x, '\d+([-. ]\d{2,4})*') then zero_padded(translate(x, '-. ', ''), national)
    when regexp_full_match(x, '\d{2}[0-9A-DF-Z]{4,8}') then x -- confidential trade, such as 99SSS999
end;

-- `country_code` is in countries.py. NA is Namibia here: a column of longer codes has lost its NAs already.
create macro read_country(x) as country_code(case when x = 'NA' or not is_missing(x) then x end);

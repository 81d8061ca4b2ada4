"""Countries given as numbers. Many customs services have their own, and these overlap with the UN's."""

from tradewake.core.countries import country_code
from tradewake.core.sql import scalar
from tradewake.ingest.layout import Reading
from tradewake.ingest.values import AREA, Kind, lookup
from tradewake.settings.extracts import Extract

FOREIGN_SHARE = 0.1  # of a column's numbers. A file in the UN's has at most a few of its own, as for Kosovo
_NUMBER = r"'\d+(\.0)?'"


def _bare(code: str) -> str:
    return code.strip().lower().removesuffix(".0").lstrip("0") or "0"


def recoded(extract: Extract, text: str, code: str) -> str:
    """SQL for a cell under `country_codes`. A number that the table lacks must not be read as the UN's."""
    if not isinstance(extract.country_codes, dict):
        return text
    table = {_bare(theirs): ours for theirs, ours in extract.country_codes.items()}
    listed = lookup(table, rf"regexp_replace(lower({code}), '^0*(.+?)(\.0)?$', '\1')")
    return (
        f"coalesce({listed}, if(regexp_full_match({text}, {_NUMBER}), {text} || ' (not in `country_codes`)', {text}))"
    )


def check_numbers(reading: Reading, name: str, kind: Kind, seen: str, everything: str) -> None:
    """Stop if some of a column's numbers are plainly not the UN's, while others would be read as such."""
    connection, extract = reading.sheet.context.connection, reading.sheet.context.extract
    is_publishers = reading.table.name == "comtrade" and reading.layout != "plain"
    # Where any other number stops the quick reading, the careful one comes back here with all the rows.
    is_recoded = name in extract.values or reading.columns[name] in reading.sheet.labels
    is_strict = kind is not AREA and not is_recoded and seen != everything
    if extract.country_codes or is_publishers or is_strict:
        return
    is_number = f"regexp_full_match({name}_spelt, {_NUMBER})"
    if not scalar(connection, f"select 1 from {seen} and {is_number} limit 1"):
        return
    query = f'select distinct {name}_spelt, "{name}" from {everything} and {is_number} order by 1'
    pairs = connection.execute(query).fetchall()
    as_un = {code: found for code, text in pairs if code == text and (found := country_code(code))}
    unknown = [code for code, text in pairs if code == text and code not in as_un]
    meant = {code: country_code(text or "") for code, text in pairs if code != text}
    other = [code for code, country in meant.items() if country not in (country_code(code), None, "ZZZ")]
    no_country = [code for code, country in meant.items() if country in (None, "ZZZ") and not country_code(code)]
    # One or two numbers for "unknown" or "ships' stores" are no sign.
    foreign = other + (unknown + no_country if len(unknown + no_country) > 1 else [])
    doubtful = [(code, country) for code, country in as_un.items() if country not in ("ZZZ", "WLD")]
    if doubtful and len(foreign) >= FOREIGN_SHARE * len(pairs):
        raise reading.sheet.error(
            f"`{reading.header[reading.columns[name]]}` seems to hold a country's own numbers: "
            f"{', '.join(sorted(foreign)[:5])} {'is' if len(foreign) == 1 else 'are'} not as the UN has them, and the "
            f"others would be read as UN codes, such as {doubtful[0][0]} as {doubtful[0][1]}. Save the publisher's "
            'list of codes and countries beside tradewake.toml, and set `country_codes = "its name.csv"` in an '
            '[[extract]] block. If the others are the UN\'s, set `country_codes = "UN"`.'
        )

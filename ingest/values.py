"""The kinds of value that a column can hold. The SQL that reads them is in values.sql."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import pyarrow as pa
from duckdb.func import FunctionNullHandling, PythonUDFType
from duckdb.sqltypes import VARCHAR

from tradewake.core.countries import country_code
from tradewake.core.sql import Connection, literal
from tradewake.settings.study import HS_REVISIONS


@dataclass(frozen=True)
class Kind:
    """`conventions` holds SQL, with `$x` for the text: one entry, or one for each value of `setting`."""

    sql_type: str
    expected: str
    conventions: Mapping[str, str]
    setting: str | None = None
    labelled: bool = False  # is it always a value label, not the code under it, that counts?
    shared: str = "null"  # SQL for the spellings that all conventions read alike, tried first
    plain: str | None = None  # SQL for the commonest spelling, which needs no tidying. It is null for any other
    role: str = ""  # what an identifier stands for: "firm", "industry", "sector", "product", "place" or "variable"

    @property
    def is_text(self) -> bool:
        """Any words, which name nothing that another file must spell alike."""
        return self.expected == "text" and not self.role

    @property
    def is_number(self) -> bool:
        return self.sql_type == "double"

    @property
    def is_dated(self) -> bool:
        return self.setting == "date_order"

    def read(self, text: str, *conventions: str) -> str:
        """SQL for the value on which the conventions agree."""
        first, *others = (self.conventions[name] for name in conventions)
        agreed = f"case when {' and '.join(f'{first} = {other}' for other in others)} then {first} end"
        return f"coalesce({self.shared}, {agreed if others else first})".replace("$x", text)


def lookup(table: Mapping[str, object], key: str) -> str:
    """SQL for the entry of a small table."""
    return "map {" + ", ".join(f"{literal(k)}: {literal(v)}" for k, v in table.items()) + f"}}[{key}]"


def words(expected: str, meanings: Mapping[str, str], sql_type: str = "varchar") -> Kind:
    """A choice among a few words. `meanings` lists each one's spellings, in lower case and without punctuation."""
    table = {spelling: word for word, spelt in meanings.items() for spelling in (word, *spelt.split())}
    sql = f"coalesce({lookup(table, 'lower($x)')}, {lookup(table, 'word_key($x)')})::{sql_type}"
    ours = " ".join(f"when {literal(word)} then {literal(table[word])}::{sql_type}" for word in meanings)
    return Kind(sql_type, expected, {"": sql}, labelled=True, plain=f"case $x {ours} end")


_ORDERS = ("ymd", "dmy", "mdy")
TEXT = Kind("varchar", "text", {"": "read_text($x)"})
CODE = Kind("varchar", "a code", {"": "upper(read_id($x))"})
ID = Kind("varchar", "an identifier with all its digits, on one line", {"": "read_id($x)"})
FIRM = replace(ID, role="firm")
INDUSTRY = replace(ID, role="industry")
SECTOR = replace(ID, role="sector")  # of an input-output table
SECTOR_NAME = replace(TEXT, role="sector")
OWN_PRODUCT = replace(ID, role="product")  # in any classification
PLACE = replace(ID, role="place")
REGION = replace(TEXT, role="place")
NUMBER = Kind(
    "double",
    "a number",
    {".": "read_number_point($x)", ",": "read_number_comma($x)"},
    "decimal",
    plain="case when not contains($x, '.') then finite(try_cast($x as double)) end",
)


def _with_per_cent_sign(divisor: int) -> Kind:
    conventions = {
        mark: f"coalesce({sql}, {sql.replace('$x', 'before_per_cent($x)')} / {divisor})"
        for mark, sql in NUMBER.conventions.items()
    }
    return replace(NUMBER, conventions=conventions)


PER_CENT = _with_per_cent_sign(1)  # 51% is 51
SHARE = _with_per_cent_sign(100)  # 51% is 0.51
DAY = Kind(
    "date", "a date", {order: f"read_date_{order}($x)" for order in _ORDERS}, "date_order", shared="read_iso_date($x)"
)
DATE = replace(DAY, shared="coalesce(read_iso_date($x), last_day_of_year($x))")
YEAR = Kind(
    "integer",
    "a four-digit year or a date",
    {order: f"year(read_date_{order}($x))::integer" for order in _ORDERS},
    "date_order",
    shared="coalesce(read_year($x), year(read_iso_date($x))::integer)",
    plain="case when strlen($x) = 4 then read_year($x) end",
)
MONTH = Kind("integer", "a month", {"": "read_month($x)"})
PRODUCT = Kind(
    "varchar",
    "an HS code",
    {"10": "read_product($x, false)", "9": "read_product($x, true)"},
    "product_digits",
    role="product",
)
COUNTRY = Kind("varchar", "a country that tradewake knows", {"": "read_country($x)"}, labelled=True)
# In a publisher's own list of codes, one that we do not know is an area, not a mistake.
AREA = Kind(
    "varchar", "a country", {"": "coalesce(read_country($x), case when not is_missing($x) then 'ZZZ' end)"}, None, True
)
FLOWS = {
    "import": "imports m i im imp importacion importaciones importation importations einfuhr",
    "export": "exports x e ex exp exportacion exportaciones exportation exportations ausfuhr",
}
REVISION = words(
    "an HS revision (goods in another classification, and services, cannot be matched to customs)",
    {"0": "hs"} | {str(year): f"h{n} hs{year} hs{str(year)[2:]}" for n, year in enumerate(HS_REVISIONS)},
    "integer",
)


def _country_codes(names: pa.ChunkedArray) -> pa.Array:
    """Python sees each distinct name in a batch of rows, not each row."""
    distinct = names.combine_chunks().dictionary_encode()
    return pa.array(map(country_code, distinct.dictionary.to_pylist()), pa.string()).take(distinct.indices)


def install(connection: Connection) -> None:
    """Teach a connection the macros that the kinds use."""
    # This optimiser would compute the macros' costly fallbacks for every row.
    connection.execute("set disabled_optimizers = 'common_subexpressions'")
    connection.execute("set TimeZone = 'UTC'")  # no year may depend on the machine
    connection.create_function(
        "country_code",
        _country_codes,
        [VARCHAR],
        VARCHAR,
        type=PythonUDFType.ARROW,
        null_handling=FunctionNullHandling.SPECIAL,
    )
    connection.execute(Path(__file__).with_suffix(".sql").read_text(encoding="utf-8"))

"""[[extract]] and [limits]: how files are read."""

import codecs
from typing import Annotated, Literal
from zoneinfo import available_timezones

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from tradewake.settings.base import IngestSection, Word, Words, folded

DateFormat = Literal["yyyy", "yyyymm", "yymm", "mmyy", "yymmdd", "ddmmyy"]

ColumnType = Literal[
    "number", "percent", "text", "date", "boolean", "id", "firm", "industry", "region", "year", "country", "product"
]


class Extract(IngestSection):
    """How to read some of a source's files, where the files themselves do not tell."""

    source: Annotated[str, BeforeValidator(folded)]
    files: Words = ["*"]
    columns: dict[str, Word] = {}
    sums: dict[str, Annotated[Words, Field(min_length=2)]] = {}
    missing_in_sums: Literal["missing", "zero"] | None = None
    unused: Words = []
    keep: Words = []
    types: dict[str, ColumnType] = {}
    drop: dict[str, Words] = {}
    constants: dict[str, Word] = {}
    values: dict[str, dict[str, Word]] = {}
    scale: dict[str, float] = {}
    scale_where: dict[str, Annotated[Words, Field(min_length=1)]] = {}
    header: list[str] = []
    sheet: Word | None = None
    from_sheet: str | None = None
    from_file: str | None = None
    encoding: str | None = None
    separator: Annotated[str, Field(min_length=1, max_length=1)] | None = None
    widths: list[Annotated[int, Field(gt=0)]] = []
    decimal: Literal[".", ","] | None = None
    date_order: Annotated[Literal["dmy", "mdy", "ymd"] | None, BeforeValidator(folded)] = None
    century: Literal[1900, 2000] | None = None
    date_format: Annotated[DateFormat | None, BeforeValidator(folded)] = None
    fiscal_year: Annotated[Literal["start", "end"] | None, BeforeValidator(folded)] = None
    time_zone: str | None = None
    labelled: dict[str, Annotated[Literal["labels", "codes"], BeforeValidator(folded)]] = {}
    country_codes: dict[str, Word] | Literal["UN"] | None = None  # `read_settings` puts a file's table for its name
    keep_totals: bool = False
    product_digits: Literal[9, 10] | None = None

    @field_validator("widths")
    @classmethod
    def _one_way_to_split(cls, widths: list[int], info: ValidationInfo) -> list[int]:
        if widths and info.data.get("separator"):
            raise ValueError("give this or `separator`, not both")
        return widths

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            b"a".decode(name, errors="ignore")
        except LookupError:
            raise ValueError('this is no encoding; use one like "utf-8", "cp1250" or "gb18030"') from None
        return codecs.lookup(name).name

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        zone = next((zone for zone in available_timezones() - {"localtime"} if zone.lower() == name.lower()), None)
        if zone is None:
            raise ValueError('this is no time zone; use one like "America/Santiago" or "UTC"')
        return zone


class Limits(IngestSection):
    """Sizes far above any real file's, so that a broken or hostile one is refused quickly."""

    unpacked_gb: float = Field(default=200, gt=0)
    unpacked_ratio: float = Field(default=250, gt=0)
    members: int = Field(default=10_000, gt=0)
    columns: int = Field(default=20_000, gt=0)
    cells: int = Field(default=200_000_000, gt=0)
    field_length: int = Field(default=100_000, gt=0)

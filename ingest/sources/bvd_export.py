"""The web export of Orbis, Amadeus and their national kin: a row for each firm, a column for each item and year."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from tradewake.ingest import labels
from tradewake.ingest.layout import LacksColumns, find_header, key, position
from tradewake.ingest.mapping import no_column_to_drop
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sources.bvd_names import MONEY, Heading, field_of, heading, is_last_year, multiple_of
from tradewake.ingest.sums import whole_of
from tradewake.ingest.values import Kind

_BARE_YEAR = r"^\s*\d{4}(\.0)?\s*$"
_NOTHING = pl.lit(None, pl.String)


@dataclass(frozen=True)
class Export:
    """`cells` has a row for each firm, year and currency. Its column `drop X` is the X that `drop` names."""

    cells: pl.DataFrame
    left_out: list[str]


def _fields(sheet: Sheet, header: Sequence[str]) -> list[tuple[int, str, Heading]]:
    """Each column that holds one of our fields, the least preferred first. A mapped item counts in all its years."""
    extract = sheet.context.extract
    headings = list(map(heading, header))
    mapped = [(ours, key(heading(theirs).item), key(theirs)) for ours, theirs in extract.columns.items()]
    # Where the block gives the year, it means the columns that it names and no others.
    exact = "year" in extract.constants and any(heading(theirs).is_yearly for theirs in extract.columns.values())
    found = []
    for i, one in enumerate(headings):
        names = [
            ours
            for ours, item, whole in mapped
            if whole == key(header[i]) or (not exact and one.is_yearly and item == key(one.item))
        ]
        found += [(-1, i, "year" if ours == "date" else ours) for ours in names]
        known = field_of(one.item) or (("firm_id", 0) if key(one.item) == "firmid" else None)
        if known and not names and known[0] not in extract.columns:
            found.append((known[1], i, known[0]))
    if exact:
        periods = {(headings[i].year, headings[i].back) for rank, i, _ in found if rank < 0 and headings[i].is_yearly}
        found = [
            f for f in found if not headings[f[1]].is_yearly or (headings[f[1]].year, headings[f[1]].back) in periods
        ]
    return [(i, ours, headings[i]) for _, i, ours in sorted(found, key=lambda column: -column[0])]


def read_export(sheet: Sheet, kinds: Mapping[str, Kind]) -> Export | None:
    def has_years(header: Sequence[str]) -> bool:
        yearly = [one for _, _, one in _fields(sheet, header) if one.is_yearly]
        yearly += [one for one in map(heading, header) if one.is_yearly and field_of(one.item)]
        return any(one.currency or "bvdidnumber" in map(key, header) for one in yearly)

    found = find_header(sheet, has_years)
    if found is None:
        return None
    start, header = found
    columns = {ours: i for i, ours, _ in _fields(sheet, header)}
    if absent := [theirs for ours, theirs in sheet.context.extract.columns.items() if ours not in {*columns, "date"}]:
        raise LacksColumns(str(sheet.error(f"there is no column `{absent[0]}`. Correct the [[extract]] block.", start)))
    if "firm_id" not in columns:
        text = (
            "this export has no `BvD ID number`. Export it again with that column, or name another that identifies the "
            'firm in an [[extract]] block: `columns = { firm_id = "..." }`.'
        )
        raise LacksColumns(str(sheet.error(text, start)))
    fields = {i: (ours, kinds[whole_of(ours)]) for i, ours, _ in _fields(sheet, header)}
    grid = labels.grid(sheet, start, fields).with_columns(pl.exclude("line").cast(pl.String))
    grid = grid.filter(pl.any_horizontal(pl.exclude("line").str.strip_chars() != ""))
    # Joined batches repeat the header, and the next may have other units.
    cells = pl.exclude("line").str.strip_chars().str.to_lowercase()
    is_header = pl.any_horizontal(cells == header[columns["firm_id"]].lower()).fill_null(False)
    frames, left_out = [], dict[str, None]()
    batches = grid.with_columns(batch=is_header.cum_sum()).partition_by("batch", as_dict=True, include_key=False)
    for (number,), batch in (batches or {(0,): grid}).items():
        if number:
            header, batch = [(cell or "").strip() for cell in batch.row(0)[1:]], batch[1:]
        frames += _years_of(sheet, header, batch)
        used = {i for i, _, _ in _fields(sheet, header)}
        left_out |= dict.fromkeys(cell for i, cell in enumerate(header) if i not in used and not is_last_year(cell))
    dropping = set(map(key, sheet.context.extract.drop))
    return Export(pl.concat(frames, how="diagonal"), [name for name in left_out if key(name) not in {"", *dropping}])


def _cell(i: int, ours: str, item: str) -> pl.Expr:
    cell = pl.col(f"c{i}")
    if ours == "industry" and "ateco" in key(item):  # six digits, of which a spreadsheet drops a leading zero
        return cell.str.replace(r"^\s*(\d{5})(\.0)?\s*$", "0${1}")
    return cell


def _years_of(sheet: Sheet, header: Sequence[str], batch: pl.DataFrame) -> list[pl.DataFrame]:
    """A batch's rows once for each year and currency."""
    extract, fields = sheet.context.extract, _fields(sheet, header)
    shared = {ours: _cell(i, ours, one.item) for i, ours, one in fields if not one.is_yearly}
    for ours in [ours for ours in shared if whole_of(ours) in (*MONEY, "employment")]:
        if ours in extract.columns:
            raise sheet.error(f"`{extract.columns[ours]}` names no year, so it cannot be `{whole_of(ours)}` in each.")
        del shared[ours]
    # A year or a closing date that stands alone is that of the last accounts.
    alone = [shared.pop(name) for name in ("year", "closing_date") if name in shared]
    latest = [*alone, *(pl.col(f"c{i}") for i, cell in enumerate(header) if is_last_year(cell))]
    for name in extract.drop:
        at = position(sheet, header, name)
        if at is not None:
            shared[f"drop {name}"] = pl.col(f"c{at}")
    years: dict[tuple[str | None, int], dict[str | None, dict[str, pl.Expr]]] = defaultdict(lambda: defaultdict(dict))
    for i, ours, one in fields:
        if one.is_yearly:
            is_money = whole_of(ours) in (*MONEY, "imports")
            columns = years[one.year, one.back][one.currency if is_money else None]
            columns[ours] = _cell(i, ours, one.item)
            if is_money:
                columns[f"{ours}_unit"] = pl.lit(_unit(sheet, header, i, ours))
    frames = []
    for (year, back), currencies in years.items():
        common = {**shared, **currencies.pop(None, {})}
        if year:
            common["year"] = pl.lit(year)
        elif latest or "year" in extract.constants:
            common |= _counted_back(common.get("closing_date"), latest[0] if latest else _NOTHING, back)
        elif "closing_date" not in common:
            raise sheet.error(
                "its years are relative, and no column says to what. Export `Last avail. year` with them."
            )
        for currency, columns in (currencies or {None: {}}).items():
            named = pl.lit(currency, pl.String)
            if currency == "LCU":  # each firm's local currency
                named = common.get("currency", _NOTHING)
            frames.append(batch.select("line", **{**common, **columns, "currency": named}))
    if "currency" in extract.columns and not any(one.currency == "LCU" for _, _, one in fields):
        raise sheet.error("its headers give the currency of each amount. Take `currency` out of `columns`.")
    for name in extract.drop:
        if f"drop {name}" not in shared and not any(key(name) in map(key, frame.columns) for frame in frames):
            raise no_column_to_drop(sheet, header, name)
    return frames


def _unit(sheet: Sheet, header: Sequence[str], i: int, ours: str) -> float:
    one = heading(header[i])
    unit = multiple_of(one.multiple, header) if one.currency else None
    if unit is None and ours not in sheet.context.extract.scale:
        raise sheet.error(
            f"the column `{' '.join(header[i].split())}` does not say its unit"
            f"{', since `mil` is a thousand or a million by the language' if one.currency else ''}. Export it with "
            f"units in the header, or give the factor in an [[extract]] block: `scale = {{ {whole_of(ours)} = ... }}`."
        )
    return unit or 1.0


def _counted_back(closing: pl.Expr | None, latest: pl.Expr, back: int) -> dict[str, pl.Expr]:
    """The year's own closing date if it has one, else the last available year or date and the years back from it."""
    is_year = latest.str.contains(_BARE_YEAR)
    is_own = closing.str.contains(r"\d").fill_null(False) if closing is not None else pl.lit(False)
    return {
        "year": pl.when(is_year).then(latest),
        "closing_date": pl.when(is_own).then(_NOTHING if closing is None else closing).when(~is_year).then(latest),
        "years_back": pl.when(is_own).then(0.0).otherwise(float(back)),
    }

"""`tradewake sql`: read-only queries, one or at a prompt."""

import csv
import sys
from contextlib import suppress

import duckdb

from tradewake.core import interrupts, terminal
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import Connection
from tradewake.warehouse.connection import is_corruption

ROWS_SHOWN = 1000


def run_query(warehouse: Connection, query: str, *, as_csv: bool = False) -> None:
    try:
        result = warehouse.execute(query)
        columns = [column[0] for column in result.description or []]
        if as_csv:
            writer = csv.writer(sys.stdout, lineterminator="\n")
            writer.writerow(columns)
            while rows := result.fetchmany(10_000):
                writer.writerows(rows)
            return
        rows = result.fetchmany(ROWS_SHOWN + 1)
    except duckdb.Error as error:
        raise TradewakeError(f"{error}\nThe warehouse is read-only here. `show tables` lists the marts.") from None
    terminal.table(columns, rows[:ROWS_SHOWN], exact=True)
    if len(rows) > ROWS_SHOWN:
        terminal.say(f"These are the first {ROWS_SHOWN:,} rows. Use --csv for all of them.", stderr=True)


def prompt(warehouse: Connection, *, as_csv: bool = False) -> None:
    """Statements end with a semicolon. From a pipe, the first error ends the run."""
    if not sys.stdin.isatty():
        try:
            statements = warehouse.extract_statements(sys.stdin.read().removesuffix("\n").removesuffix(".quit"))
        except duckdb.Error as error:
            raise TradewakeError(str(error)) from None
        for statement in statements:
            run_query(warehouse, statement.query, as_csv=as_csv)
        return
    with suppress(ImportError):
        import readline  # noqa: F401  (gives input() its line editing, where there is one)
    terminal.say("End each query with a semicolon. `show tables;` lists the marts, and `.quit` leaves.")
    query = ""
    while True:
        try:
            query += input("      ... " if query else "tradewake> ") + "\n"
            if query.strip(" ;\n").lower() in (".quit", ".exit", "quit", "exit", "\\q"):
                return
            if not query.strip():
                query = ""
            elif query.rstrip().endswith(";"):
                complete, query = query, ""
                run_query(warehouse, complete, as_csv=as_csv)
        except (TradewakeError, KeyboardInterrupt, RuntimeError) as error:
            if interrupts.was_pressed() or isinstance(error, KeyboardInterrupt):  # DuckDB makes a RuntimeError of it
                interrupts.forget()
                query = ""
                terminal.say()
            elif isinstance(error, TradewakeError) and not is_corruption(error):
                terminal.say(str(error), style="red", stderr=True)
            else:
                raise
        except EOFError:
            return

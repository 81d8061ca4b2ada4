"""Runs a recursive query round by round, because Spark allows no `group by` in the recursive part of its own."""

import re
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from pyarrow import parquet

from tradewake.warehouse.spark.session import Session

_TEXT_OR_COMMENT = re.compile(r"'[^']*'|--[^\n]*|/\*.*?\*/", re.DOTALL)


@dataclass(frozen=True)
class Recursion:
    """`with recursive NAME as (FIRST union all STEP) REST`."""

    name: str
    first: str
    step: str
    rest: str


def split(query: str) -> Recursion:
    code = _TEXT_OR_COMMENT.sub(lambda found: " " * len(found[0]), query)
    if start := re.match(r"(?i)\s*with\s+recursive\s+(\w+)\s+as\s*\(", code):
        depth, unions = 0, []
        for mark in re.compile(r"(?i)[()]|\bunion\b(\s+all\b)?").finditer(code, start.end()):
            depth += {"(": 1, ")": -1}.get(mark[0], 0)
            if depth == 0 and mark[0] != ")":
                unions.append(mark)
            elif depth < 0:
                if unions and unions[-1][1]:
                    first, step = query[start.end() : unions[-1].start()], query[unions[-1].end() : mark.start()]
                    return Recursion(start[1], first, step, query[mark.end() :])
                break
    raise ValueError("On Spark, a recursive model must start `with recursive NAME as (... union all ...)`.")


def create_table(session: Session, relation: str, query: str, folder: Path) -> None:
    """Each round goes to Parquet in `folder`, so that a plan does not grow with the rounds before it."""
    recursion, view = split(query), f"rounds_of_{folder.name}"
    head = f"with {recursion.name} as (select * from {view})\n"
    rows = session.sql(recursion.first)
    schema, names = rows.schema, ", ".join(rows.columns)
    typed = ", ".join(f"cast({name} as {kind}) as {name}" for name, kind in rows.dtypes)
    for number in count():
        rows.write.parquet(str(path := folder / str(number)))
        if not any(parquet.read_metadata(file).num_rows for file in path.glob("*.parquet")):
            break
        session.read.schema(schema).parquet(str(path)).createOrReplaceTempView(view)
        rows = session.sql(f"{head}select {typed} from ({recursion.step}\n) as step ({names})")
    session.read.schema(schema).parquet(str(folder), recursiveFileLookup=True).createOrReplaceTempView(view)
    session.sql(f"create table {relation} using parquet as {head}{recursion.rest}")

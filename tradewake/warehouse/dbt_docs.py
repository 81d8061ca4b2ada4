"""`tradewake docs`: dbt's page of lineage and columns, as one file that needs no network.

`dbt docs generate` would open the warehouse for writing. So dbt only parses the project, which needs no database, and
the columns come from a read-only connection.
"""

import json
import re
import tempfile
from pathlib import Path
from typing import Any

from tradewake.core.files import atomic_write
from tradewake.core.paths import Study
from tradewake.core.sql import Connection
from tradewake.warehouse.connection import reading
from tradewake.warehouse.own_tables import own_tables
from tradewake.warehouse.parsed_project import ParsedProject
from tradewake.warehouse.plan import compiled_plan
from tradewake.warehouse.study_project import StudyProject

OVERVIEW = """\
### The tradewake warehouse

Extracts become `raw` tables, and models turn those into the **marts** in the schema `main`, which are what to query.

- Search above, or browse on the left. A model's page has its columns, its tests and its SQL.
- The round button at the bottom right draws the lineage: of one model on its page, and of all models here.

This page holds no rows of the study, and no count of them. It does show the SQL and YAML of the study's own models.
"""
# The browser itself then refuses every request, whatever a later dbt puts in its page.
OFFLINE = (
    '<meta http-equiv="Content-Security-Policy" '
    """content="default-src 'unsafe-inline' 'unsafe-eval' data: blob:"><link rel="icon" href="data:,">"""
)


def write_catalogue(study: Study) -> tuple[Path, list[str]]:
    """The page, and a warning if the warehouse lacks some of the models."""
    with reading(study) as warehouse:
        relations, tables = _relations(warehouse), own_tables(warehouse)
    project = StudyProject(study)
    warnings = project.write(tables)
    manifest = _parse(project, tables)
    catalogue: dict[str, Any] = {"metadata": {}, "nodes": {}, "sources": {}}
    lacking = []
    for kind in ("nodes", "sources"):
        for key, node in manifest[kind].items():
            node.pop("root_path", None)  # of this machine
            if found := relations.get((node["schema"], node.get("alias") or node.get("identifier"))):
                catalogue[kind][key] = found | {"unique_id": key}
            elif node["resource_type"] == "model" and node["config"]["materialized"] != "ephemeral":
                lacking.append(node["name"])
    path = study.results / "docs.html"
    with atomic_write(path) as draft:
        draft.write_bytes(_page(manifest, catalogue).encode())
    warning = f"The page shows this release's models, and the warehouse lacks {len(lacking)}. Run `tradewake build`."
    return path, warnings + ([warning] if lacking else [])


def _relations(warehouse: Connection) -> dict[tuple[str, str], dict[str, Any]]:
    """As dbt's catalog.json has them."""
    rows = warehouse.execute("""
        select table_schema, table_name, table_type, list((column_name, data_type) order by ordinal_position)
        from information_schema.tables join information_schema.columns using (table_catalog, table_schema, table_name)
        group by all""").fetchall()
    return {
        (schema, name): {
            "metadata": {"type": kind, "schema": schema, "name": name, "database": "warehouse"},
            "columns": {c: {"name": c, "type": sql_type, "index": i} for i, (c, sql_type) in enumerate(columns, 1)},
            "stats": {},
        }
        for schema, name, kind, columns in rows
    }


def _parse(project: StudyProject, tables: list[str]) -> dict[str, Any]:
    work = project.study.work
    work.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=work.absolute(), ignore_cleanup_errors=True) as scratch:
        parsed = ParsedProject(project, compiled_plan(work), tables, Path(scratch, "dbt"), "duckdb")
        parsed.manifest.write(str(Path(scratch, "manifest.json")))
        manifest = json.loads(Path(scratch, "manifest.json").read_bytes())
    manifest["metadata"] |= {"user_id": None, "send_anonymous_usage_stats": False}
    manifest["docs"]["doc.dbt.__overview__"]["block_contents"] = OVERVIEW
    manifest["disabled"] = {}
    return manifest


def _page(manifest: dict[str, Any], catalogue: dict[str, Any]) -> str:
    from dbt.task.docs import DOCS_INDEX_FILE_PATH

    page = Path(DOCS_INDEX_FILE_PATH).read_text(encoding="utf-8")
    page = re.sub(r'<link rel="shortcut icon"[^>]*>', OFFLINE, page, count=1)
    # The browser would try to load each icon's template as a file, before the script fills it in.
    page = re.sub(r'(?<=<use )xlink:href=(?="[^"]*\{\{)', 'xlink:href="" ng-attr-xlink:href=', page)
    for name, content in (("CATALOG", catalogue), ("MANIFEST", manifest)):
        inline = json.dumps(content).replace("<", "\\u003c")  # a `</script>` in a model would end the script
        page = page.replace(f'"{name}.JSON INLINE DATA"', inline, 1)
    return page

"""The columns of `reallocation_panel`, as `production_function` takes them."""

from typing import Any

VARIABLES: dict[str, Any] = {
    "output": "log_value_added",
    "free": ["log_labour"],
    "state": ["log_capital"],
    "proxy": "log_materials",
    "firm": "firm_id",
}

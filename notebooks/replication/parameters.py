"""Values from params.yaml, and the names that papermill overrides."""

import ast
import difflib
from collections.abc import Collection, Iterable
from datetime import date
from typing import Any

from ruamel.yaml import YAML

from replication import ROOT

ADDED = ROOT / "notebooks" / "replication" / "added.yaml"
PAPERMILL_HEADER = "# Parameters\n"


def _plain(key: str, value: Any, find_files: bool) -> Any:
    """Spell dates as text, and find a file from the root whichever folder the kernel is in."""
    if isinstance(value, dict):
        return {name: _plain(name, item, find_files) for name, item in value.items()}
    if isinstance(value, list):
        return [_plain(key, item, find_files) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    may_be_file = find_files and key in ("prices", "rate", "markets") and isinstance(value, str)
    return str(ROOT / value) if may_be_file and (ROOT / value).is_file() else value


def added() -> dict[str, Any]:
    """Return the parameters that an older params.yaml lacks, by section."""
    return dict(YAML(typ="safe").load(ADDED))


def fill(values: dict[str, Any], defaults: dict[str, Any]) -> list[str]:
    """Add to `values` whatever it lacks of `defaults`, at any depth, and return those names."""
    names = []
    for key, default in defaults.items():
        if key not in values:
            values[key] = default
            names.append(key)
        elif isinstance(default, dict) and isinstance(values[key], dict):
            names += [f"{key}.{name}" for name in fill(values[key], default)]
    return names


def section(name: str, find_files: bool = True) -> dict[str, Any]:
    """Return one notebook's values."""
    values = YAML(typ="safe").load(ROOT / "params.yaml")
    fill(values, added())
    if name not in values:
        raise ValueError(f"params.yaml has no section {name!r}")
    return dict(_plain(name, values[name], find_files))


def require_known(names: Iterable[str], known: Collection[str], where: str) -> None:
    """Raise at the first name that is not known: a typo must not run with the default."""
    for name in names:
        if name not in known:
            near = difflib.get_close_matches(name, known, n=1)
            hint = f"did you mean {near[0]!r}?" if near else f"it takes {', '.join(sorted(known))}"
            raise ValueError(f"unknown parameter {name!r} {where}; {hint}")


def _assigned(cell: str) -> list[str]:
    names = [node for node in ast.walk(ast.parse(cell)) if isinstance(node, ast.Name)]
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]


def require_declared(cells: list[str]) -> None:
    """If the last cell is papermill's, refuse any name that the parameter cell before it lacks."""
    if len(cells) > 1 and cells[-1].startswith(PAPERMILL_HEADER):
        require_known(_assigned(cells[-1]), _assigned(cells[-2]), "for this notebook")


def merged(defaults: dict[str, Any], changes: Any, name: str) -> dict[str, Any]:
    """Return `defaults` with some of its values replaced, at any depth."""
    if not isinstance(changes, dict):
        raise ValueError(f"{name} must be a mapping; with papermill, write -y '{name}: {{...}}'")
    require_known(changes, defaults, f"in {name}")
    return defaults | {
        key: merged(defaults[key], value, key) if isinstance(defaults[key], dict) else value
        for key, value in changes.items()
    }

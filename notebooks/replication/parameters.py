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


def _plain(key: str, value: Any) -> Any:
    """Spell dates as text, and find a file from the root whichever folder the kernel is in."""
    if isinstance(value, date):
        return value.isoformat()
    if key == "prices" and isinstance(value, list):
        return [_plain(key, item) for item in value]
    if key in ("prices", "rate") and isinstance(value, str) and (ROOT / value).is_file():
        return str(ROOT / value)
    return value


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


def section(name: str) -> dict[str, Any]:
    """Return one notebook's values."""
    values = YAML(typ="safe").load(ROOT / "params.yaml")
    fill(values, added())
    if name not in values:
        raise ValueError(f"params.yaml has no section {name!r}")
    return {key: _plain(key, value) for key, value in values[name].items()}


def require_known(names: Iterable[str], known: Collection[str], where: str) -> None:
    """Raise at the first name that is not known: a typo must not run with the default."""
    for name in names:
        if name not in known:
            near = difflib.get_close_matches(name, known, n=1)
            hint = f"did you mean {near[0]!r}?" if near else f"it takes {', '.join(sorted(known))}"
            raise ValueError(f"unknown parameter {name!r} {where}; {hint}")


def injected_names(cells: list[str]) -> list[str]:
    """Return the names that papermill assigned, if the last of these cells is its own."""
    if not (cells and cells[-1].startswith(PAPERMILL_HEADER)):
        return []
    assignments = [node for node in ast.parse(cells[-1]).body if isinstance(node, ast.Assign)]
    return [ast.unparse(node.targets[0]) for node in assignments]


def merged(defaults: dict[str, Any], changes: Any, name: str) -> dict[str, Any]:
    """Return `defaults` with some of its values replaced, at any depth."""
    if not isinstance(changes, dict):
        raise ValueError(f"{name} must be a mapping; with papermill, write -y '{name}: {{...}}'")
    require_known(changes, defaults, f"in {name}")
    return defaults | {
        key: merged(defaults[key], value, key) if isinstance(defaults[key], dict) else value
        for key, value in changes.items()
    }

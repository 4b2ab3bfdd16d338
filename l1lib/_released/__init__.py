"""The short import paths that programs rely on, such as `l1lib.metrics`, and where each leads."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

HOMES = {
    "l1lib.datasets": "l1lib.data.datasets",
    "l1lib.market": "l1lib._released.market",
    "l1lib.metrics": "l1lib.trading.metrics",
    "l1lib.signals": "l1lib._released.signals",
    "l1lib.sources": "l1lib.data.sources",
    # Pickled results name the module that defined their class.
    "l1lib.backtesting": "l1lib.trading.backtesting",
    "l1lib.calibration": "l1lib.filters.calibration",
}


class Paths:
    """An import hook that answers each of those paths with the module at its home."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in HOMES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(HOMES[module.__name__])

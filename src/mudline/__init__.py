"""Large-strain settlement forecasts for land built from dredged mud.

The names in `__all__` are the public API. Each is imported on first use, to keep start-up short.
"""

import importlib
from typing import Any

from mudline.common.version import __version__

_HOMES = {
    "common.errors": ("InputError", "SolverError"),
    "project.project": ("Project",),
    "project.file": ("load", "loads"),
    "consolidation.forecast": ("run",),
    "consolidation.result": ("Result",),
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

__all__ = ["__version__", *_HOME_OF]


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'mudline' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"mudline.{_HOME_OF[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)

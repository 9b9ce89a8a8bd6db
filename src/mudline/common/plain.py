"""Data as JSON can hold it."""

import dataclasses
import datetime
import math
import os
from collections.abc import Mapping
from typing import Any


def plain(value: Any) -> Any:
    """Dataclasses, arrays and dates as dicts, lists and text, with null for a number that is not finite."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if dataclasses.is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        items = value.tolist()
        is_finite = getattr(value, "ndim", 0) == 1 and value.dtype.kind in "fi" and math.isfinite(sum(items))
        return items if is_finite else plain(items)
    return value

"""A fit's covariance as a project's [uncertainty] table."""

from typing import Any

from mudline.calibration.least_squares import Fit
from mudline.calibration.observations import Observation


def uncertainty_changes(observed: Observation, fit: Fit) -> dict[str, Any]:
    """The covariance, if a normal distribution can stand for it, in place of guesses at the same numbers."""
    doubts = {fit.parameters[path].doubt for path in observed.paths}
    own = observed.project.uncertainty
    changes: dict[str, Any] = {"uncertainty.covariance": None} if own and own.covariance else {}
    if not observed.paths or not fit.covariance or doubts & {"not determined", "on its bound"}:
        return changes
    for index, guess in enumerate(own.inputs if own else ()):
        changes |= {f"uncertainty.inputs.{index}": None} if guess.path in observed.paths else {}
    if own and own.specimens:
        unfitted = [
            soil for soil in own.specimens if not any(p.startswith(f"soils.{soil}.") for p in observed.paths)
        ]
        changes["uncertainty.specimens"] = unfitted or None
    # With no means it centres on the project's values, and so follows them if they are edited.
    found = fit.covariance.of(observed.paths)
    matrix = [[float(f"{value:.8g}") for value in row] for row in found.matrix]
    table = {"paths": list(found.paths), "logarithmic": list(found.logarithmic), "matrix": matrix}
    return changes | {"uncertainty.covariance": table}

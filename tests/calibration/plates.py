"""The two real settlement rods, on assumed ground. Run with their folder, it prints the forecast errors."""

import sys
from pathlib import Path

import numpy as np

import mudline
from mudline.calibration.settlement import fit_settlement
from mudline.lab import read_readings

SAND_AT_FIRST = {"E790M": 0.171, "E990M": 1.084}  # m
FREE = ("soils.clay.compression.Cc", "soils.clay.permeability.k", "layers.0.pop")


def fit_plate(folder, name, creep):
    readings = read_readings(folder / f"{name}.csv").only()
    time, lifts = readings.time, np.diff(readings.fill_thickness)
    clay = {
        "specific_gravity": 2.4,
        "swelling_ratio": 0.1,
        "compression": {"law": "log", "void_ratio": 3, "stress": 20, "Cc": 1.2},
        "permeability": {"law": "log", "k": 1e-3, "void_ratio": 3, "Ck": 1.5},
        "creep": {"ratio": 0.04} if creep else None,
    }
    project = mudline.Project(
        soils={"clay": clay},
        layers=[{"soil": "clay", "thickness": 8, "pop": 10}],
        loads=[
            {"thickness": lifts[n], "unit_weight": 18, "start": time[n], "duration": time[n + 1] - time[n]}
            for n in np.flatnonzero(lifts > 0.2)
        ],
        water={"level": 0},
        drainage={"bottom": "drained"},
        analysis={
            "duration": time[-1],
            "initial_load": 18 * SAND_AT_FIRST[name],
            "start_date": readings.start_date,
        },
    )
    return fit_settlement(project, FREE, readings, until=300)


if __name__ == "__main__":
    for name in SAND_AT_FIRST:
        for creep in (False, True):
            fit = fit_plate(Path(sys.argv[1]), name, creep)
            (record,) = fit.records
            last, band = record.readings.values[-1], record.forecast
            others = [each.at(record.readings.time[-1:])[0] - last for each in record.extrapolations]
            errors = np.array([band.value[-1] - last, band.low[-1] - last, band.high[-1] - last, *others])
            print(
                name,
                f"creep {creep}, rms {1000 * fit.rmse:.0f} mm",
                (1000 * errors).round(),
                fit.changes,
                fit.warnings,
            )

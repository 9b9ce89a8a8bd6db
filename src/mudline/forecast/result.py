"""The result of a run: plain arrays, in m, kPa, days, m/day, t/m³ and percent."""

import datetime
import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array
from mudline.common.files import PathLike
from mudline.common.frames import frame
from mudline.common.messages import Notice, most_serious_first
from mudline.common.plain import plain
from mudline.consolidation.doubts import warnings_of
from mudline.consolidation.points import PointHistory, follow
from mudline.consolidation.profiles import Profile, Snapshots
from mudline.consolidation.review import solve
from mudline.consolidation.solution import MOST_PROFILES, Solution
from mudline.forecast import outputs
from mudline.forecast.moments import Moment, dates_of, day_of, table_of
from mudline.forecast.notebook import summary_html
from mudline.forecast.outputs import HISTORIES, Histories, Ultimate
from mudline.forecast.pond import PondForecast, overfilling, pond_forecast
from mudline.forecast.storage import SAVED, load_fields, save_fields
from mudline.project.project import Project
from mudline.strength.machines import MachineSafety, machine_doubts, machines_of
from mudline.strength.top_metre import Strength, top_strength
from mudline.strength.undrained import undrained_strengths

FORMAT = 1
DEGREES = 50, 90, 95
_UNASKED_PROFILES = 20


class Result(Histories):
    """A forecast, as `mudline.run` gives it. Each array has one value for each of `time`.

    Lengths are in m, stresses in kPa, times in days and degrees in percent. What takes another run of the
    solver, such as the profiles or the degrees, is worked out when it is first read.

    >>> import mudline
    >>> result = mudline.run(mudline.loads(mudline.example_text("three-lifts")))
    >>> bool(result.settlement[-1] <= result.ultimate.settlement)
    True
    """

    project: Project
    time: Array
    checked = False
    """Whether `error_estimate` comes from a finer run."""

    def __init__(self, **known: Any) -> None:
        vars(self).update(known)

    @classmethod
    def of(cls, solution: Solution) -> "Result":
        return cls(project=solution.base, time=solution.times, _solution=solution)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A result cannot be changed, so {name} cannot be set.")

    @cached_property
    def shares(self) -> dict[str, Array]:
        """The settlement within each layer and fill, from the base up, by its path: "layers.0", "fills.1"."""
        paths = [source.path for source in self._solution.strata.sources]
        return dict(zip(paths, self._solution.answers.shares[0].T, strict=True))

    @cached_property
    def placed(self) -> dict[str, float]:
        """The thickness of each fill and blanket as placed, by its path. A trim is negative."""
        project = self._solution.project
        fills = {f"fills.{index}": float(project.placed(index)[0]) for index in range(len(project.fills))}
        loads = enumerate(load.thickness for load in project.loads)
        return fills | {f"loads.{index}": thickness for index, thickness in loads if thickness is not None}

    @cached_property
    def ultimate(self) -> Ultimate:
        """The end of primary consolidation under the last load, with creep off."""
        derived = outputs.ultimate_thickness, outputs.ultimate_settlement, outputs.ultimate_elevation
        return Ultimate(*(derive(self._solution).item() for derive in derived))

    @cached_property
    def time_to_degree(self) -> dict[int, float | None]:
        """When 50, 90 and 95 % of the ultimate settlement is first reached; None if after the duration."""
        return {degree: _number(self._solution.crossings[f"time_to_{degree}"]) for degree in DEGREES}

    @cached_property
    def residual_settlement(self) -> float | None:
        """From handover to the end of the duration; None if there is no handover."""
        return _number(self._solution.summary("residual"))

    @cached_property
    def mass_balance_error(self) -> float:
        """Water lost to rounding, over the settlement. It is tiny by construction, and tests no accuracy."""
        return self._solution.summary("imbalance").item()

    @cached_property
    def error_estimate(self) -> float:
        """In percent of the largest settlement: from a coarser run or, if `checked`, from a finer one."""
        return 100 * self._solution.summary("error").item()

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        """Most serious first. Each is a string with a `code`."""
        lost = [name for name, point in self.points.items() if np.isnan(point.elevation).all()]
        outside = [
            Notice(
                "point-outside",
                f'Point "{name}" is not in the soil at any time reported. Check its place and its start.',
            )
            for name in lost
        ]
        return most_serious_first(
            [
                *warnings_of(self._solution, 0),
                *overfilling(self._solution.project),
                *outside,
                *machine_doubts(self._solution, self.machines),
            ]
        )

    @cached_property
    def profiles(self) -> tuple[Profile, ...]:
        """The column at each time or, if there are more than 1000 times, at an even choice of them."""
        is_reported = np.isin(self._snapshots.times, self.time)
        kept = self._snapshots if is_reported.all() else self._snapshots.at(is_reported)
        return kept.profiles(self.project, *undrained_strengths(self.project, kept))

    @cached_property
    def points(self) -> dict[str, PointHistory]:
        """Pore pressure, stress and settlement at each of the project's points, by its name."""
        return {
            point.name: follow(point, self.project, self._snapshots, self.time)
            for point in self.project.points
        }

    @cached_property
    def pond(self) -> PondForecast | None:
        """The bulking factor, the freeboard and the day when the pond is full; None with no pond."""
        return pond_forecast(self._solution)

    @cached_property
    def strength(self) -> Strength | None:
        """The top metre's undrained strength; None if there is no mud or clay."""
        return top_strength(self.project, self._snapshots, self.time)

    @cached_property
    def machines(self) -> tuple[MachineSafety, ...]:
        """For each of the project's machines, its factor of safety against bearing failure."""
        return machines_of(self._solution)

    @cached_property
    def _snapshots(self) -> Snapshots:
        return self._solution.snapshots[0].with_permeability(self.project)

    @property
    def dates(self) -> NDArray[np.datetime64] | None:
        """Each of `time` on the calendar; None if the project has no `analysis.start_date`."""
        return dates_of(self.project, self.time)

    @overload
    def at(self, time: float | str | datetime.date | datetime.timedelta) -> Moment: ...
    @overload
    def at(self, time: Iterable[Any]) -> "Result": ...
    def at(self, time: Any) -> "Moment | Result":
        """The forecast at any time within it. One that is not among `time` is solved for, not interpolated.

        Args:
            time: Days, text such as "2 years", or a date; or a list of them.

        Returns:
            A `Moment` for one time, and for a list a `Result` at those times, in order.

        >>> import mudline
        >>> result = mudline.run(mudline.loads(mudline.example_text("three-lifts")))
        >>> result.at("2 years").settlement < result.at("3 years").settlement
        True
        """
        if np.ndim(time):
            return self._at([day_of(self.project, one) for one in time])
        day = day_of(self.project, time)
        rows = np.flatnonzero(self.time == day)
        is_held = len(rows) and len(self.time) <= MOST_PROFILES
        return Moment(self, int(rows[0])) if is_held else Moment(self._at([day]), 0)

    def _at(self, days: list[float]) -> "Result":
        project = self.project.replace({"analysis.times": sorted(set(days))})
        solution, faults = solve(project, {}, np.array(project.analysis.times))
        if faults:
            raise faults[0]
        return Result.of(solution)

    def to_dataframe(self, table: str = "history") -> Any:
        """A pandas DataFrame in Mudline's units, with `time` and, if there is a start date, `date`.

        Args:
            table: "history" or "shares", with a row for each time; "profiles", with one for each cell at
                each time; or "points", with one for each point at each time.
        """
        units = {name: history.dimension.unit for name, history in HISTORIES.items()}
        return frame(table_of(self, table), {"time": "days", **units})

    def to_dict(self) -> dict[str, Any]:
        """What `mudline run --json` prints."""
        names = "time", *HISTORIES, *SAVED, "points", "strength"
        # A smooth curve has hundreds of times that nobody asked for, and a profile at each runs to megabytes.
        every = 1 if self.project.analysis.times else len(self.profiles) // _UNASKED_PROFILES + 1
        profiles = self.profiles[::-every][::-1]
        return plain(
            {"format": FORMAT, **{name: getattr(self, name) for name in names}, "profiles": profiles}
        )

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write the result and its project to one file, which `mudline.load_result` opens."""
        names = "project", "time", *HISTORIES, *SAVED, "_snapshots"
        save_fields({name: getattr(self, name) for name in names}, path, overwrite)

    def __repr__(self) -> str:
        return (
            f"<Result: {self.settlement[-1]:.3f} m of settlement by day {self.time[-1]:g}, "
            f"{self.ultimate.settlement:.3f} m in the end>"
        )

    def _repr_html_(self) -> str:
        facts = {
            f"Settlement by day {self.time[-1]:g}": f"{self.settlement[-1]:.3f} m",
            "At the end of primary consolidation": f"{self.ultimate.settlement:.3f} m",
        }
        return summary_html(facts, self.time, self.settlement, self.warnings)


def _number(values: Array) -> float | None:
    return None if math.isnan(value := values.item()) else value


def load_result(path: PathLike) -> Result:
    """Open a file that `Result.save` wrote. Nothing is run again.

    Args:
        path: The file. One from an earlier release opens too.

    >>> import mudline
    >>> result = mudline.run(mudline.loads(mudline.example_text("three-lifts")))
    >>> result.save("lifts.json")
    >>> mudline.load_result("lifts.json").ultimate == result.ultimate
    True
    """
    return Result(**load_fields(path))

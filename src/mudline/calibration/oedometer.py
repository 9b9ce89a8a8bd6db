"""Compression and permeability laws from oedometer tests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mudline.calibration import soil_files
from mudline.calibration.joint import JointFit, fit_jointly
from mudline.calibration.parameters import tidy
from mudline.calibration.problem import Progress
from mudline.calibration.soil_files import Keys
from mudline.calibration.specimen import FLOW_LAWS, LAWS, SpecimenFit, fit_specimen
from mudline.common.errors import InputError, suggest
from mudline.common.messages import Notice, Option, Text, under_names
from mudline.common.plain import plain
from mudline.lab.oedometer import OedometerTest
from mudline.lab.reduction import reduce_oedometer
from mudline.lab.source import Tests, columns_of, tests_of
from mudline.project.soils import Soil
from mudline.tables.record import ColumnsRead


@dataclass(frozen=True, eq=False)
class OedometerFit:
    """What `fit_oedometer` gives: each test's reduction and laws, in kPa and m/day.

    `soils` holds the joint fit's soils if there is one, and else each test's own. Each is a project's keys.

    >>> import mudline
    >>> fit = mudline.fit_oedometer(mudline.read_oedometer("examples/data/oedometer.csv"))
    >>> mudline.Soil(**fit.soils["oedometer"]).compression.law
    'log'
    """

    tests: tuple[SpecimenFit, ...]
    joint: JointFit | None
    soils: dict[str, Keys]
    warnings: tuple[Notice, ...]
    _tests_by_soil: dict[str, SpecimenFit]

    @property
    def changes(self) -> dict[str, Keys]:
        """For `Project.replace`."""
        return soil_files.as_changes(self.soils)

    @property
    def columns(self) -> tuple[ColumnsRead, ...]:
        """Which of the files' columns were read as what."""
        return columns_of(test.reduction.test for test in self.tests)

    def to_toml(self) -> str | None:
        """A project that holds the soils, and loads one as its test did; None if there is no soil."""
        if not self.soils:
            return None
        found = self._tests_by_soil[soil_files.trial_soil(self.soils)].reduction
        stress = found.test.stress[found.first_loading]
        start = tidy(stress[0] / 2)
        past = {"preconsolidation": tidy(found.preconsolidation)} if found.preconsolidation else {}
        loading = {
            "loads": [{"pressure": tidy(stress[-1] - start)}],
            "analysis": {"duration": "10 years", "initial_load": start},
        }
        loading |= {"water": {"level": 0}} if found.test.void_ratio is None else {}
        return soil_files.trial_project(
            self.soils, lambda name: {"layers": [{"soil": name, "thickness": 1, **past}], **loading}
        )

    def to_dict(self) -> dict[str, Any]:
        tests, joint = [test.to_dict() for test in self.tests], self.joint and self.joint.fit.to_dict()
        return plain(
            {
                "tests": tests,
                "joint": joint,
                "soils": self.soils,
                "columns": self.columns,
                "warnings": self.warnings,
            }
        )


def fit_oedometer(
    tests: Tests[OedometerTest],
    *,
    method: str = "becker",
    law: str | None = None,
    permeability_law: str | None = None,
    soil: Soil | Mapping[str, Soil] | None = None,
    free: Sequence[str] = (),
    progress: Progress | None = None,
) -> OedometerFit:
    """Reduce each test, and rank the laws on its virgin line. Its soil gets `law`, or the better general one.

    `permeability_law` is "log", "power" or "carrier"; left out, it is the better of the first two.
    `method` is the construction for the preconsolidation stress, as in `reduce_oedometer`. Given a sandy-clay
    or gap-graded `soil`, or one for each test, the keys `free` of that law are also fitted to all the tests
    together. `progress` is called with the tests done and their count.

    >>> import mudline
    >>> fit = mudline.fit_oedometer(mudline.read_oedometer("examples/data/oedometer.csv"))
    >>> round(fit.soils["oedometer"]["compression"]["Cc"], 2)
    0.7
    """
    for key, name, choices in (("law", law, LAWS), ("permeability_law", permeability_law, FLOW_LAWS)):
        if name is not None and name not in choices:
            problem = f'"{name}" is not a law that can be fitted. {suggest(str(name), choices)}'
            raise InputError(problem, key, code="unknown-name")
    if free and soil is None:
        raise InputError(
            Text("names keys of a soil's law, and no soil is given. Add ", Option("soil"), "."),
            "free",
            code="missing",
        )
    specimens, warnings = tests_of(tests)
    fits = []
    for done, test in enumerate(specimens):
        if progress:
            progress(done, len(specimens))
        fits.append(fit_specimen(reduce_oedometer(test, method), law, soil is None, permeability_law))
    by_soil = dict(zip(soil_files.soil_names(fit.name for fit in fits), fits, strict=True))
    soils = {name: fit.soil for name, fit in by_soil.items() if fit.soil}
    warnings += under_names((fit.name, warning) for fit in fits for warning in fit.warnings)
    joint = None
    if soil is not None:
        joint = fit_jointly({name: fit.reduction for name, fit in by_soil.items()}, soil, free)
        soils = {name: _with_measured(keys, soils.get(name, {})) for name, keys in joint.soils.items()}
        warnings += joint.warnings
    if soils and not soil_files.runnable(soils):
        warnings.append(soil_files.NO_PERMEABILITY)
    if progress:
        progress(len(fits), len(fits))
    return OedometerFit(tuple(fits), joint, soils, tuple(warnings), by_soil)


def _with_measured(described: Keys, own: Keys) -> Keys:
    """A described soil, with what only its test has measured."""
    has_swelling = "Cr" in described or "swelling_ratio" in described
    wanted = ("permeability", "creep") if has_swelling else ("permeability", "creep", "Cr")
    return {key: own[key] for key in wanted if key in own} | described

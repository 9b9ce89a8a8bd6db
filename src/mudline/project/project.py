"""The project: plain validated data that describes one column and its history."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self

from pydantic import PrivateAttr

from mudline.common.arrays import Numbers
from mudline.common.complaints import shown
from mudline.common.errors import InputError
from mudline.common.frames import is_frame, records_of
from mudline.common.messages import Notice
from mudline.common.plain import plain
from mudline.common.schema import Model, counting_from
from mudline.project.advice import advised
from mudline.project.along import read_section, refuse_overridden, validate_along, with_values_along
from mudline.project.analysis import day_zero
from mudline.project.cautions import cautions, reordered_times
from mudline.project.checks import check
from mudline.project.keys import keys_of
from mudline.project.omissions import measured_void_ratio
from mudline.project.paths import Changes, apply, as_given
from mudline.project.site import check_site
from mudline.project.steps import branches, follow, read, split, with_numbers
from mudline.project.tables import FORMAT, SCHEMA, Tables
from mudline.project.uncertainty import check_uncertainty
from mudline.project.variables import Variable, numbers, variable

STUDIES = ("uncertainty", "site")
"""Tables that describe many runs of the column, and are no part of one."""


class _Origin(NamedTuple):
    """Where a project came from. It is no part of its value."""

    given: dict[str, Any] | None = None
    """The input as written, with its units, dates and presets. Changes are made to this."""
    unchecked: tuple[dict[str, float], ...] = ()
    """What `variant` has changed since."""
    source: Path | None = None
    notes: tuple[Notice, ...] = ()
    remarks: tuple[Notice, ...] = ()
    """On `given`, and so made afresh at each change, unlike `notes`."""


class Project(Tables):
    """One column of soil, what is done to it, and what is asked of the forecast.

    Each table may be its class or a dict, and each list a data frame.

    >>> import mudline
    >>> project = mudline.Project(
    ...     soils={"mud": mudline.Soil(preset="busan-high")},
    ...     fills=[{"soil": "mud", "thickness": "400 cm", "void_ratio": 7}],
    ...     analysis={"duration": "10 years"},
    ... )
    >>> project.get("fills.0.thickness"), project.replace({"fills.0.thickness": 6}).fills[0].thickness
    (4.0, 6.0)
    """

    _origin: _Origin = PrivateAttr(_Origin())

    def __init__(self, /, **data: Any) -> None:
        refuse_other_formats(data)
        data = {key: _from_frames(key, value) for key, value in data.items()}
        given = as_given(data)
        with counting_from(day_zero(given.get("analysis"), "analysis.start_date")):
            if section := read_section(given):
                data = validate_along(given, section, Project.parse) | {"section": section}
            try:
                super().__init__(**{key: value for key, value in data.items() if value is not None})
            except InputError as error:
                raise advised(error, SCHEMA) from None
            remarks = reordered_times(given["analysis"].get("times"), self.analysis.times)
        if remarks:  # so that an index names the same time in the input as in the project
            given["analysis"]["times"] = list(self.analysis.times or ())
        self._origin = _Origin(given, remarks=remarks)
        if section:
            vars(self).update(vars(self.holding({"analysis.x": self.analysis.x})))
        check(self)
        if self.uncertainty:
            check_uncertainty(self.uncertainty, self.soils, self.variable)
        if self.site:
            check_site(self.site, len(self.fills))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Project) and self.__dict__ == other.__dict__

    @property
    def source(self) -> Path | None:
        """The file that it was loaded from."""
        return self._origin.source

    @property
    def observed_file(self) -> Path | None:
        """Where the readings are."""
        return None if self.observed is None else self.beside(self.observed.file)

    def beside(self, name: str) -> Path:
        """A file that the project names: a relative name is taken from the project file's folder."""
        return (self.source.parent if self.source else Path()) / name.replace("\\", "/")

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """What is allowed in the input but may be a slip, and what a conversion left behind."""
        return (*typed_warnings(self), *cautions(self))

    def read_from(self, source: Path | None, notes: tuple[Notice, ...] = ()) -> Self:
        """The same project, remembering its file and what its reader had to say."""
        return self.model_copy()._with(self._origin._replace(source=source, notes=notes))

    def get(self, path: str) -> Any:
        """The value at a dotted path, in Mudline's units; None if it is left out and has no default."""
        steps = split(path, self.soils)
        follow(SCHEMA, steps)
        return read(self, steps)

    def variable(self, path: str) -> Variable:
        """The number at a dotted path, given or not, with its unit and bounds."""
        refuse_overridden(self, [path])
        steps = split(path, self.soils)
        if steps[0] == "soils" and (name := follow(SCHEMA, steps)[-1].shorthand()):
            steps = (*steps, name)
        key, value, parent = (
            follow(SCHEMA, steps)[-1],
            read(self, steps),
            read(self, steps[:-1]),
        )
        # Two laws may give one key different bounds, so ask the law in use.
        key = keys_of(type(parent))[steps[-1]] if isinstance(parent, Model) else key
        return variable(path, value, key, self.analysis.start_date)

    def variables(self) -> dict[str, Variable]:
        """Every number that the column has, defaults and presets' included, by dotted path."""
        column = self.model_copy(update=dict.fromkeys(STUDIES))
        return {found[0]: variable(*found, self.analysis.start_date) for found in numbers(column, SCHEMA)}

    def replace(self, changes: Changes) -> Self:
        """A copy with new values at dotted paths, validated once after all of them.

        A value is anything that the file could hold there, a model or a callable. None removes a key or
        an entry of a list; a whole entry one past the end of a list is added to it.
        """
        try:
            data = self.given()
            apply(SCHEMA, data, changes)
            changed = type(self)(**data)
            refuse_overridden(changed, changes)
            return changed.read_from(self.source, self._origin.notes)
        except InputError as error:
            raise error.in_file(self.source) from None

    def variant(self, changes: Mapping[str, float]) -> Self:
        """A quick copy with new numbers. Nothing is validated, so prefer `replace` or `run_batch`."""
        values = {path: float(value) for path, value in changes.items()}
        try:
            copy = self.holding(values)
        except LookupError:  # a table that is left out, or a wrong path
            return self.replace(values)
        origin = self._origin
        return copy._with(
            origin._replace(given=origin.given or self.given(), unchecked=(*origin.unchecked, values))
        )

    def at(self, x: float, y: float | None = None) -> Self:
        """The column at another place, with the numbers that `section.along` gives it there."""
        return self.variant({"analysis.x": x, "analysis.y": self.analysis.y if y is None else y})

    def holding(self, values: Mapping[str, Numbers]) -> Self:
        """For the solver alone: an unvalidated copy whose numbers may be columns, a row to a variant."""
        values = with_values_along(self, values)
        return with_numbers(self, branches(tuple(values), tuple(self.soils)), values) if values else self

    def given(self) -> dict[str, Any]:
        """The input as it was written, with its units, dates and presets, in fresh dicts and lists."""
        data = as_given(self._origin.given or super().given())
        for changes in self._origin.unchecked:
            apply(SCHEMA, data, changes)
        return data

    def to_dict(self) -> dict[str, Any]:
        """Plain data that JSON can hold, unless a law is a Python function. `Project.parse` reads it."""
        return plain({"format": FORMAT, **self.given()})

    def to_toml(self) -> str:
        """The text of a project file. `mudline.loads` reads it."""
        from mudline.project.editing import as_toml

        return as_toml({"format": FORMAT, **self.given()})

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        copy = super().model_copy(update=update, deep=deep)
        if update:  # the input as written no longer describes it
            copy._origin = self._origin._replace(given=None, unchecked=())
        return copy

    def _with(self, origin: _Origin) -> Self:
        """Only for a fresh copy, which until now shares its origin."""
        self._origin = origin
        return self


def typed_warnings(project: Project) -> tuple[Notice, ...]:
    """Those on how it was written, which a varied number neither causes nor cures."""
    return (*project._origin.notes, *project._origin.remarks, *measured_void_ratio(project))


def _from_frames(key: str, value: Any) -> Any:
    """A data frame has a row for each entry of a list, or for each soil with its name."""
    if not is_frame(value):
        return value
    rows = records_of(value.rename_axis("name") if key == "soils" and "name" not in value else value)
    return {str(row.pop("name", "")): row for row in rows} if key == "soils" else rows


def refuse_other_formats(data: Mapping[str, Any]) -> None:
    """Comes before all else, since a newer file's keys would only be called misspelt."""
    version = data.get("format", FORMAT)
    if isinstance(version, int | float) and version > FORMAT:
        raise InputError(
            f"{version} is newer than this Mudline, which reads format {FORMAT}. Upgrade Mudline.",
            "format",
            code="unsupported",
        )
    if version not in (FORMAT, str(FORMAT)) or version is True:
        raise InputError(
            f"{shown(version)} is not a format. Write format = {FORMAT}.", "format", code="wrong-type"
        )

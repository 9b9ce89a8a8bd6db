"""Quantities that more than one kind of test has, and a stress that only a name states."""

import re

from mudline.common.errors import InputError
from mudline.common.messages import Level, Option
from mudline.common.units import LENGTH, STRESS
from mudline.tables.header_text import stresses_in
from mudline.tables.quantity import IDENTITY, Quantity
from mudline.tables.record import Taken
from mudline.tables.table import Table
from mudline.tables.unit_text import SHARE
from mudline.tables.words import terms_of

LOCATION = Quantity("location", None, "borehole", is_label=True)
DEPTH = Quantity(
    "depth", LENGTH, "depth, specimen top", allows="initial end top base below ground", is_label=True
)
SAND = Quantity("sand", SHARE, "sand; sc", assumed="%", small=True)
CLAY = Quantity("clay", SHARE, "clay filler; cf", by_unit="clay", assumed="%", small=True)
LIQUID_LIMIT = Quantity("liquid_limit", SHARE, "liquid_limit", assumed="%")
PLASTIC_LIMIT = Quantity("plastic_limit", SHARE, "plastic_limit; pl", assumed="%")
PLASTICITY_INDEX = Quantity("plasticity_index", SHARE, "plasticity_index; pi, ip", assumed="%")
START_HEIGHT = Quantity(
    "initial_height",
    LENGTH,
    "initial height, initial length, ring height",
    prefers="initial",
    allows="consolidation stage increment",
    avoids="ring",
    stated_as="height, specimen length, h",
    assumed="mm",
    is_shared=True,
)
BACK_PRESSURE = Quantity(
    "back_pressure",
    STRESS,
    "back stress",
    allows="water pore initial end consolidation shear stage",
    avoids="saturation",
    assumed="kPa",
    is_shared=True,
)
PORE_PRESSURE = Quantity(
    "pore_pressure",
    STRESS,
    "pore stress, water stress, base stress, u",
    prefers="base",
    allows="total initial end consolidation average shear stage",
    avoids="saturation",
    assumed="kPa",
    is_shared=True,
)
EXCESS_PRESSURE = Quantity(
    "excess_pore_pressure",
    STRESS,
    "excess stress, change pore stress, excess u",
    prefers="base",
    allows="pore water end",
    assumed="kPa",
)

# "CD", for consolidated and drained, is also a chart datum.
_BESIDE_A_STRESS = IDENTITY | {
    "filler",
    "stage",
    "increment",
    "load",
    "unloading",
    "stress",
    "consolidation",
    "aside",
    "end",
    "on_datum",
}


def warn_of_unread_water(table: Table) -> None:
    """Where no pressure of the water was found, though a title or a header speaks of one."""
    for text in (*table.origin.titles, *table.origin.headers):
        terms = terms_of(text)
        if (
            "stress" in terms
            and terms & {"back", "pore"}
            and not terms & {"excess", "change", "ratio"}
            and re.search("[1-9(]", text)
        ):
            doubt = f'"{text}" is not read, and is not taken off the stress. If it should be, give '
            table.warn(
                "pore-pressure",
                doubt,
                Option("values", "VALUE", BACK_PRESSURE.name),
                ".",
                level=Level.SERIOUS,
            )


def names_of_tests(name: str) -> Quantity:
    """The column that names each specimen, under the `name` that this kind of test has for it."""
    return Quantity(name, None, "specimen, name; test, soil; number, plate", is_label=True)


def stress_in_names(table: Table, quantity: Quantity) -> float | None:
    """From the column's header, the sheet's name, the file's or a title, as in "CD_100kPa.csv"."""
    labels = [column.meaning.label for column in table.columns.values() if column.meaning.label == table.name]
    places = [*labels, table.name, table.origin.sheet, table.origin.stem, *table.origin.titles[::-1]]
    for place in places:
        found = stresses_in(place)
        if (
            len(found) != 1
            or terms_of(place.replace(found[0]["stress"], "")) - _BESIDE_A_STRESS - quantity.known_terms
        ):
            continue
        try:
            stress = STRESS.parse(found[0]["stress"].replace(",", "."))
        except InputError:
            continue
        table.taken[Taken(quantity.name, place, found[0]["unit"])] = None
        if not labels and place.strip() != found[0][0]:
            table.warn("assumed", f'The {quantity.label} is taken as {stress:.4g} kPa, from "{place}".')
        return stress
    return None

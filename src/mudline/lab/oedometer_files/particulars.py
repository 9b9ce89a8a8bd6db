"""What an oedometer table says besides its curve: index tests, drainage, and each increment's rates."""

from functools import partial

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Notice
from mudline.common.units import PERCENT
from mudline.lab.index_tests import IndexTests
from mudline.lab.oedometer_files import quantities as known
from mudline.lab.oedometer_files.loads import Loading
from mudline.lab.quantities import CLAY, LIQUID_LIMIT, PLASTIC_LIMIT, PLASTICITY_INDEX, SAND
from mudline.tables.cells import text_of
from mudline.tables.quantity import Quantity
from mudline.tables.record import Taken
from mudline.tables.table import Table
from mudline.tables.words import terms_of


def draining_faces(table: Table) -> int:
    given = table.options.values.get(known.DRAINAGE.name)
    stated = [text_of(cell) for cell in table.cells(known.DRAINAGE)[:1]] if table.has(known.DRAINAGE) else []
    stated += [title for title in table.origin.titles if "drainage" in terms_of(title)]
    for text in [str(given)] if given else stated:
        terms = terms_of(text)
        is_double = "double" in terms or terms >= {"top", "base"}
        if "radial" in terms:
            raise table.error("unsupported", f'"{text}": cv is found only for vertical drainage.')
        if is_double or terms & {"single", "top", "base"}:
            table.taken[Taken(known.DRAINAGE.name, text)] = None
            return 2 if is_double else 1
    if given:
        raise InputError(f'"{given}" is not "single" or "double".', known.DRAINAGE.name, code="unknown-name")
    table.taken[Taken(known.DRAINAGE.name, "both faces, assumed")] = None
    return 2


def index_tests(table: Table, starts_unloaded: bool, warnings: list[Notice]) -> IndexTests:
    value = partial(_optional, table, starts_unloaded, warnings=warnings)
    liquid, plastic = value(LIQUID_LIMIT), value(PLASTIC_LIMIT)
    if liquid and not plastic and (plasticity := value(PLASTICITY_INDEX)):
        plastic = liquid - plasticity
    return IndexTests(
        liquid,
        plastic,
        water_content=value(known.WATER),
        specific_gravity=value(known.GRAVITY) or value(known.PARTICLE_DENSITY),
        bulk_density=value(known.BULK_DENSITY),
        sand=value(SAND),
        fines=value(known.FINES),
        clay=value(CLAY),
    )


def _optional(
    table: Table, starts_unloaded: bool, quantity: Quantity, warnings: list[Notice]
) -> float | None:
    """A property of the specimen before the test. One that changes under load needs a row at no load."""
    varies = (
        table.has(quantity) and len(set(table.cells(quantity)) - {""}) > 1 and not table.is_chosen(quantity)
    )
    if varies and not starts_unloaded:
        table = table.without(quantity)
    try:
        value = table.constant(quantity)
    except InputError as error:
        warnings.append(Notice("left-out", "Left out: ", error.message))
        return None
    if value is not None and not (0 <= value <= 100 if quantity in (SAND, known.FINES, CLAY) else value > 0):
        warnings.append(Notice("left-out", f"Left out: {quantity.name} is {value:g}, which cannot be."))
        return None
    return value


def reported_rates(
    table: Table, loading: Loading, in_strain: bool, warnings: list[Notice]
) -> dict[str, Array]:
    """cv, k, mv and creep, each for the increment that ends at a load."""
    stress, loads, _ = loading
    rates = {}
    for quantity in filter(table.has, known.RATES):
        if quantity is known.MV and not table.has(known.CV):
            continue
        try:
            values = table.without_excuses(quantity).numbers(quantity)
        except InputError as error:
            warnings.append(Notice("left-out", "Left out: ", error.message))
            continue
        values = np.where(values > 0, values, np.nan)
        values = np.array([np.fmax.reduce(values[rows]) for rows in loads]) if loads else values
        # Each may stand beside the stress that its increment starts from.
        is_early = not loads and stress[0] == 0 and values[0] > 0 and np.isnan(values[stress.argmax()])
        if is_early and quantity is not known.K:
            values = np.append(np.nan, values[:-1])
        name = quantity.name
        if quantity in (known.CREEP_INDEX, known.CREEP_STRAIN) and PERCENT.factor(table.unit(quantity)):
            name, values = known.CREEP_STRAIN.name, values / 100
        elif quantity is known.CREEP_INDEX and in_strain and not table.has(known.CREEP_STRAIN):
            name = known.CREEP_STRAIN.name
            warnings.append(
                Notice("convention", f'With no void ratio, "{table.header(quantity)}" is read as a strain.')
            )
        rates[name] = values
    return rates

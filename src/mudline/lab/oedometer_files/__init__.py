"""Oedometer tests from a table or an AGS file."""

from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice
from mudline.lab.ags import groups_in
from mudline.lab.oedometer import OedometerTest
from mudline.lab.oedometer_files.ags import GROUPS, ags_specimens
from mudline.lab.oedometer_files.quantities import LAYOUT
from mudline.lab.oedometer_files.tables import table_specimens
from mudline.lab.source import LabFile, gather
from mudline.tables.search import find_tables
from mudline.tables.source import Document, ReadOptions, TableSource


def read_oedometer(source: TableSource, options: ReadOptions | None = None) -> LabFile[OedometerTest]:
    """Every specimen in a table, a workbook, a data frame or an AGS file.

    A table may give the end of each load, every reading against time, or a test at a constant rate of strain.

    >>> import mudline
    >>> test = mudline.read_oedometer("examples/data/oedometer.csv").only()
    >>> test.stress[:3].tolist(), test.initial_void_ratio
    ([0.0, 6.25, 12.5], 1.9)
    """
    document, options, warnings = Document(source), options or ReadOptions(), list[Notice]()
    try:
        is_directed = bool(options.columns or options.units or options.values)
        if (groups := groups_in(document, GROUPS, warnings, tables_too=not is_directed)) is not None:
            builders = ags_specimens(document.name, groups, warnings)
            if is_directed:
                note = "An AGS file states its own columns and units, so those given are not used."
                warnings.append(Notice("not-used", note, level=Level.SERIOUS))
        else:
            builders = table_specimens(find_tables(document, LAYOUT, options, warnings))
    except InputError as error:
        raise error.in_file(document.name) from None
    return gather(document.name, builders, warnings, options.select)

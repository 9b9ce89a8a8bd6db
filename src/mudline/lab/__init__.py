"""Readers for tables and AGS files, and the reduction of each test."""

from mudline.lab.fall_cone import FallConeSeries, read_fall_cone
from mudline.lab.oedometer import IndexTests, OedometerTest
from mudline.lab.oedometer_file import read_oedometer
from mudline.lab.readings import Readings, read_readings
from mudline.lab.reduction import OedometerReduction, reduce_oedometer
from mudline.lab.source import LabFile, ReadOptions, Upload
from mudline.lab.triaxial import TriaxialRecord, read_triaxial

__all__ = [
    "FallConeSeries",
    "IndexTests",
    "LabFile",
    "OedometerReduction",
    "OedometerTest",
    "ReadOptions",
    "Readings",
    "TriaxialRecord",
    "Upload",
    "read_fall_cone",
    "read_oedometer",
    "read_readings",
    "read_triaxial",
    "reduce_oedometer",
]

"""Reading text as people save it, and writing files without ever losing one."""

from mudline.common.files.disk import MEGABYTE, PathLike, read_bytes, write_file, write_outputs
from mudline.common.files.encoding import decode, encoding_doubts
from mudline.common.files.tables import csv_of_numbers, csv_text
from mudline.common.files.toml_text import LARGEST_TOML, parse_toml, read_toml

__all__ = [
    "LARGEST_TOML",
    "MEGABYTE",
    "PathLike",
    "csv_of_numbers",
    "csv_text",
    "decode",
    "encoding_doubts",
    "parse_toml",
    "read_bytes",
    "read_toml",
    "write_file",
    "write_outputs",
]

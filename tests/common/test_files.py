import csv
import io
import math
import os
import re

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from mudline.common import files
from mudline.common.errors import InputError


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_decodes_as_people_save(encoding, end):
    text = 'title = "Étang, 5 m²"\nformat = 1\n'
    assert files.decode(text.replace("\n", end).encode(encoding)) == text


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"  \n", "is empty"),
        (b"a = 1\nb = 5 m\n", "line 2.*b = 5 m.*quotes"),
        (b"a = 1\na = 2\n", "line 2.*once"),
        (b'a = "C:\\data"\n', "with /"),
        (b"a = [1, 2", "cut short"),
        (b"PK\x03\x04\x14\x00 a workbook, say", "not a text file"),
        (b"a = " + b"[" * 5000, "not valid TOML"),
    ],
    ids=range(7),
)
def test_bad_toml_names_the_file_and_the_cure(tmp_path, content, words):
    (tmp_path / "a.toml").write_bytes(content)
    with pytest.raises(InputError, match=rf"a\.toml.*{words}"):
        files.read_toml(tmp_path / "a.toml")


def test_unreadable_and_oversized_files(tmp_path):
    (tmp_path / "big").write_bytes(b"x" * 11)
    assert files.read_bytes(tmp_path / "big", 11) == b"x" * 11
    for path, words in (
        (tmp_path / "big", "limit"),
        (tmp_path / "none", "cannot be read"),
        (tmp_path, "cannot"),
    ):
        with pytest.raises(InputError, match=words):
            files.read_bytes(path, 10)


def test_write_file_overwrites_only_when_asked(tmp_path):
    path = files.write_file(tmp_path / "new" / "a.txt", "σ")
    path.chmod(0o600)
    mode = path.stat().st_mode
    with pytest.raises(InputError, match="overwrite=True"):
        files.write_file(path, "b")
    assert path.read_bytes() == "σ".encode()
    files.write_file(path, "b", overwrite=True)
    assert (path.read_text(), path.stat().st_mode, list(path.parent.iterdir())) == ("b", mode, [path])


def test_a_failed_write_leaves_no_draft(tmp_path):
    (tmp_path / "folder").mkdir()
    with pytest.raises(InputError, match="cannot be written"):
        files.write_file(tmp_path / "folder", "a", overwrite=True)
    assert [path.name for path in tmp_path.iterdir()] == ["folder"]


def test_a_rerun_replaces_its_own_output_but_not_an_edit(tmp_path):
    files.write_outputs(tmp_path, {"a": "1", "b": "1"})
    files.write_outputs(tmp_path, {"a": "2", "b": "2"})
    (tmp_path / "b").write_text("mine")
    with pytest.raises(InputError, match="not as Mudline left it"):
        files.write_outputs(tmp_path, {"a": "3", "b": "3"})
    assert [(tmp_path / name).read_text() for name in "ab"] == ["2", "mine"]


def contents(folder):
    return {path: (path.read_bytes(), path.stat().st_mode) for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("fault", [PermissionError(13, "Access is denied"), KeyboardInterrupt()])
@pytest.mark.parametrize("locked", ["a.csv", "maps/b.tif", "c.csv", ".mudline-outputs.json"])
def test_a_locked_file_leaves_the_whole_folder_as_it_was(tmp_path, monkeypatch, locked, fault):
    """As Windows refuses to replace a file that Excel has open."""
    files.write_outputs(tmp_path, dict.fromkeys(["a.csv", "maps/b.tif", "c.csv"], "old"))
    (tmp_path / "a.csv").chmod(0o600)
    before, replace = contents(tmp_path), os.replace
    new = dict.fromkeys(["added.csv", "a.csv", "maps/b.tif", "c.csv"], "new")

    def replace_unless_locked(source, target):
        if tmp_path / locked in (source, target):
            raise fault
        replace(source, target)

    with monkeypatch.context() as patch, pytest.raises((InputError, KeyboardInterrupt)) as caught:
        patch.setattr(os, "replace", replace_unless_locked)
        files.write_outputs(tmp_path, new)
    assert contents(tmp_path) == before
    if isinstance(fault, OSError):
        assert (caught.value.file, caught.value.code) == (str(tmp_path / locked), "unwritable")
    files.write_outputs(tmp_path, new)
    assert {name: (tmp_path / name).read_text() for name in new} == new
    assert len(contents(tmp_path)) == len(new) + 1


def test_a_file_name_that_is_not_unicode_can_be_quoted(tmp_path):
    assert files.write_file(tmp_path / "a", "from caf\udce9.csv").read_text() == r"from caf\udce9.csv"


@given(st.text(alphabet="x;,=+-@＝\"' \t\n", max_size=8))
@example("x;=1+1;")
def test_no_text_becomes_a_formula_whatever_the_spreadsheet_splits_on(name):
    text = files.csv_text(["time", name], [[1.0, f"{name} settlement"]])
    for separator in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
        assert not [cell for cell in cells if re.match(r"\s*[=+\-@＝]", cell)]
    assert next(csv.reader(io.StringIO(text)))[1].replace("'", "") == name.replace("'", "")


def test_csv_keeps_text_as_text():
    text = files.csv_text(["=name", "value"], [["@a, b", -1.5], ["plain", math.nan]])
    assert list(csv.reader(io.StringIO(text))) == [["'=name", "value"], ["'@a, b", "-1.5"], ["plain", ""]]


@pytest.mark.parametrize("local", ["utf-8", "cp1252", "cp949"])
@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
def test_a_stray_byte_does_not_spoil_the_rest_of_utf_8(monkeypatch, local, mark):
    monkeypatch.setattr("locale.getencoding", lambda: local)
    content = mark + "σ′ (kN/m²), 부산\n".encode() + b"at 20 \xb0 C\n"
    assert files.decode(content) == "σ′ (kN/m²), 부산\nat 20 ° C\n"
    assert files.encoding_doubts(content) == ()


@pytest.mark.parametrize(("local", "text"), [("cp1252", "É° é è à"), ("cp949", "치킨 해"), ("gbk", "试验")])
def test_ansi_that_is_in_part_valid_utf_8_is_still_ansi(monkeypatch, local, text):
    monkeypatch.setattr("locale.getencoding", lambda: local)
    assert files.decode(text.encode(local)) == text


def test_a_file_in_place_of_the_folder_is_named(tmp_path):
    (tmp_path / "pond").write_text("mine")
    with pytest.raises(InputError, match="pond: is a file, where a folder is needed"):
        files.write_outputs(tmp_path / "pond" / "out", {"a": "1"})


@given(st.lists(st.tuples(st.floats(), st.floats(), st.floats()), min_size=1))
def test_a_table_of_numbers_is_written_as_any_other(rows):
    assert files.csv_of_numbers(["=a", "b", "c"], np.array(rows)) == files.csv_text(["=a", "b", "c"], rows)

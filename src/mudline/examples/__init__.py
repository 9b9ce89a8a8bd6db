"""Example projects that ship with the package."""

import tomllib
from importlib import resources
from pathlib import Path

from mudline.common.errors import InputError, suggest
from mudline.common.files import PathLike, write_outputs


def list_examples() -> dict[str, str]:
    """The title of each packaged example, by name.

    >>> import mudline
    >>> mudline.list_examples()["three-lifts"]
    'Three lifts on soft seabed'
    """
    return {name: tomllib.loads(example_text(name)).get("title", name) for name in _names()}


def example_text(name: str) -> str:
    """A packaged example's commented project file, for `mudline.loads`.

    Args:
        name: One of `list_examples()`.

    >>> import mudline
    >>> mudline.loads(mudline.example_text("three-lifts")).title
    'Three lifts on soft seabed'
    """
    if name not in _names():
        raise InputError(f'"{name}" is not an example. {suggest(name, _names())}', code="unknown-name")
    return resources.files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8")


def write_examples(folder: PathLike = "examples", *, overwrite: bool = False) -> list[Path]:
    """Write the sample files that the manual uses: lab tests, boreholes, plates, a site and two scripts.

    Args:
        folder: It is made if need be.
        overwrite: Also replace a file that you have edited.

    >>> import mudline
    >>> "oedometer.csv" in [file.name for file in mudline.write_examples("samples")]
    True
    """
    installed = Path(__file__).parent / "samples"
    source = installed if installed.is_dir() else Path(__file__).parents[3] / "examples"  # in a checkout
    found = (file for file in sorted(source.rglob("[!.]*.*")) if file.suffix != ".pyc")
    files = {file.relative_to(source).as_posix(): file.read_bytes() for file in found}
    write_outputs(folder, files, overwrite=overwrite)
    return [Path(folder, name) for name in files]


def _names() -> list[str]:
    files = (entry.name for entry in resources.files(__name__).iterdir())
    return sorted(file.removesuffix(".toml") for file in files if file.endswith(".toml"))

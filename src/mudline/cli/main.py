"""The `mudline` command: finds the commands, and turns errors into messages and exit statuses."""

import atexit
import gc
import importlib
import os
import pkgutil
import signal
import sys
from types import ModuleType
from typing import Annotated

import typer

from mudline.cli import commands
from mudline.cli.code_pages import spell_out_missing_symbols
from mudline.cli.flags import with_flags
from mudline.cli.options import with_groups_spread
from mudline.common.errors import InputError, SolverError
from mudline.common.version import __version__

BAD_INPUT, FAILURE = 2, 1
_OBJECTS_BETWEEN_SWEEPS = 250_000


def _group(package: ModuleType, wanted: list[str]) -> typer.Typer:
    """The commands in `package`. When one is named, the others are not even imported."""
    group = typer.Typer(
        help=package.__doc__,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    group.callback()(lambda: None)
    found = {entry.name.replace("_", "-"): entry for entry in pkgutil.iter_modules(package.__path__)}
    for name in wanted[:1] if wanted and wanted[0] in found else found:
        module = importlib.import_module(f"{package.__name__}.{found[name].name}")
        if found[name].ispkg:
            group.add_typer(_group(module, wanted[1:]), name=name)
        else:
            group.command(name, short_help=module.command.__doc__.partition("\n")[0])(
                with_groups_spread(module.command)
            )
    return group


def _show_version(asked: bool) -> None:
    if asked:
        print(f"mudline {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Large-strain settlement forecasts for land built from dredged mud."""


def _collect_garbage_seldom() -> None:
    """Sweeping the libraries' objects, as they load and again at exit, would take a third of a warm run."""
    gc.set_threshold(_OBJECTS_BETWEEN_SWEEPS)
    atexit.register(gc.freeze)


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:  # the process is ours, and not a caller's
        arguments = sys.argv[1:]
        _collect_garbage_seldom()
        # The matrices are small: threads that wait on each other triple their time on a busy machine.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    spell_out_missing_symbols()
    try:
        app = _group(commands, arguments)
        app.callback(help=_root.__doc__)(_root)
        app(arguments, prog_name="mudline")
    except InputError as error:
        _fail(with_flags(error.message), BAD_INPUT)
    except SolverError as error:
        _fail(str(error), FAILURE)
    except KeyboardInterrupt:  # while the command is still being imported
        sys.exit(128 + signal.SIGINT)
    except Exception as error:
        if os.environ.get("MUDLINE_DEBUG"):
            raise
        _fail(f"unexpected {type(error).__name__}: {error}. Set MUDLINE_DEBUG=1 to see where.", FAILURE)


def _fail(message: str, status: int) -> None:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(status)

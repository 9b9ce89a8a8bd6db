from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import options, output, studies


def command(
    project: options.ProjectFile = Path("project.toml"),
    boundary: Annotated[
        Path | None, typer.Option("--boundary", metavar="FILE", help="In place of site.boundary.")
    ] = None,
    points: Annotated[
        Path | None, typer.Option("--points", metavar="FILE", help="In place of site.points.")
    ] = None,
    decimal: Annotated[
        str | None,
        typer.Option("--decimal", metavar="point|comma", help="The tables' decimal mark, if unclear."),
    ] = None,
    *,
    changes: options.Changes,
    outputs: options.Outputs,
    running: studies.Running,
) -> None:
    """Map a whole pond, as a grid of columns that exchange no water."""
    from mudline.common.files import write_outputs
    from mudline.report.pages.title_block import title_of
    from mudline.report.site.page import site_answers, site_files, site_table
    from mudline.studies.site.forecast import INDEPENDENT
    from mudline.studies.site.maps import map_site

    loaded = changes.load(project)
    with studies.study("Columns", running, outputs.folder) as how:
        site = map_site(loaded, boundary=boundary, points=points, decimal=decimal, **how)
        if out := outputs.folder:
            files = site_files(site)
            write_outputs(out, files, overwrite=outputs.force)
            named = [name for name in files if "/" not in name]
            output.say(f"Wrote {', '.join(named)} and {len(files) - len(named)} GeoTIFF maps in {out}")
            if old := sorted(one.name for one in out.glob("maps/*.tif") if f"maps/{one.name}" not in files):
                output.warn([f"{out / 'maps'} also holds maps that are not from this run, such as {old[0]}."])
    if outputs.as_json:
        output.print_json(site.to_dict())
        return
    print(f"{title_of(loaded)}\n")
    output.print_pairs(site_answers(site).items)
    table = site_table(site)
    print()
    output.print_table(table.header, table.rows)
    print(f"\n{INDEPENDENT}")
    output.warn(site.warnings)

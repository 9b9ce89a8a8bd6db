from typing import TYPE_CHECKING, Annotated

import typer

from mudline.cli import options, output

if TYPE_CHECKING:
    from mudline.report.pages.units import Unit
    from mudline.triaxial.drained import TriaxialTest

MOST_VALUES = 12
SHOWN_STRAINS = (0.5, 1, 2, 5, 10, 15)


def command(
    source: Annotated[
        str, typer.Argument(metavar="SOURCE", help="zhanjiang, zhanjiang-printed or a parameter file.")
    ],
    confining: Annotated[
        list[str] | None, typer.Option(metavar="KPA,...", help="Confining stresses; 100 if left out.")
    ] = None,
    age: Annotated[
        list[str] | None,
        typer.Option(metavar="DAYS,...", help="Time at rest since remoulding; 1 if left out."),
    ] = None,
    strain: Annotated[
        list[str] | None, typer.Option(metavar="PERCENT,...", help="Axial strains; up to 15 if left out.")
    ] = None,
    strength: Annotated[
        str | None, typer.Option(metavar="KPA", help="Find the age at which σ1 − σ3 at failure reaches this.")
    ] = None,
    *,
    heading: options.Heading,
    outputs: options.Outputs,
) -> None:
    """A drained triaxial test on clay that regains strength at rest (Duncan–Chang)."""
    from mudline.common.errors import InputError
    from mudline.common.plain import plain
    from mudline.report.pages.customary import headed
    from mudline.report.pages.files import report_files
    from mudline.report.pages.units import asks_for_us, unit_for
    from mudline.report.soils import triaxial as report
    from mudline.triaxial.drained import time_to_strength, triaxial_test
    from mudline.triaxial.source import load_duncan_chang

    model, title_block = load_duncan_chang(source), heading.report()
    is_us = asks_for_us(title_block)
    unit = unit_for("kPa", is_us)
    stresses, ages = options.listed(confining) or ["100"], options.listed(age)
    strains = options.listed(strain) or None
    for key, values in (("confining", stresses), ("age", ages)):
        if len(values) > MOST_VALUES:
            raise InputError(f"has {len(values)} values. The limit is {MOST_VALUES}.", key, code="too-large")

    waits = [] if strength is None else [time_to_strength(model, strength, stress) for stress in stresses]
    if waits and not ages:
        tests = [triaxial_test(model, wait.confining, wait.days or 1, strains) for wait in waits]
    else:
        tests = [triaxial_test(model, stress, days, strains) for stress in stresses for days in ages or ["1"]]
    warnings = report.all_warnings([*tests, *waits])

    if outputs.folder:
        page = headed(report.triaxial_page(model, tests, waits, is_us), title_block)
        outputs.save(report_files(page, {"triaxial.csv": report.curves_csv(tests)}))
    if outputs.as_json:
        first = plain(tests[0]) | {"days_to_strength": waits[0].days if waits else None}
        output.print_json({**first, "tests": tests, "waits": waits, "warnings": warnings})
        return
    output.warn(warnings)
    for wait in waits:
        print(*report.wait_fact(wait, unit), sep=": ")
    summary = report.summary_table(tests, unit)
    output.print_table(summary.header, summary.rows)
    print()
    _print_curves(
        tests if strains else [triaxial_test(model, t.confining, t.age, SHOWN_STRAINS) for t in tests], unit
    )


def _print_curves(tests: "list[TriaxialTest]", unit: "Unit") -> None:
    from mudline.triaxial.drained import age_text

    header = (
        unit.heading("Confining"),
        "Age (days)",
        "Axial (%)",
        unit.heading("Deviator"),
        "Volumetric (%)",
    )
    rows = (
        (
            f"{test.confining / unit.size:g}",
            age_text(test.age),
            f"{axial:g}",
            f"{q / unit.size:.2f}",
            f"{volume:.3f}".replace("nan", "-"),
        )
        for test in tests
        for axial, q, volume in zip(test.axial_strain, test.deviator, test.volumetric_strain, strict=True)
    )
    output.print_table(header, rows)

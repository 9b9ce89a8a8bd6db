import typer

from mudline.cli import options, output


def command(as_json: options.AsJson = False) -> None:
    """Check the solver against published and exact answers, now. Exits 1 if any check fails."""
    from mudline.forecast.verification.checks import verify

    checks = verify()
    passed = all(check.passed for check in checks)
    if as_json:
        output.print_json(
            {"passed": passed, "checks": [vars(check) | {"passed": check.passed} for check in checks]}
        )
    else:
        output.print_table(
            ("Case", "Against", "Difference", "Limit", "Result"),
            [
                (
                    check.name,
                    check.against,
                    f"{check.difference:.2g} {check.unit}",
                    f"{check.limit:g} {check.unit}",
                    "pass" if check.passed else "FAIL",
                )
                for check in checks
            ],
        )
    if not passed:
        raise typer.Exit(1)

from typing import TYPE_CHECKING, Annotated, Any

import typer

from mudline.cli import options, output

if TYPE_CHECKING:
    from mudline.soil.presets import Preset

_HEADINGS = {
    "regional": "Korean marine clays by region (e = A·σ′^B, k = C·e^D m/day)",
    "specimen": "The specimens behind them",
    "sandy-clay": "Sandy clays (add the sand content)",
    "gap-graded": "Clayey and silty sands (add the fines content and a permeability)",
}
_RANGES = {
    "liquid_limit": "Liquid limit",
    "placed_void_ratio": "Placed e",
    "stress": "Stress",
    "clay_water_content": "Clay's water",
    "sand": "Sand",
    "fines": "Fines",
}
_NUMBERS = {
    "A": "A",
    "B": "B",
    "C": "C",
    "D": "D",
    "delta": "δ",
    "alpha": "α",
    "inactive_void_ratio": "er",
    "lambda": "λ",
}


def command(
    name: Annotated[str | None, typer.Argument(help="Show this preset in full.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """List the published soils that a project can name as `preset`, with their sources and ranges."""
    from mudline.soil.presets import preset, presets

    chosen = (preset(name),) if name else presets()
    if as_json:
        output.print_json({"presets": chosen})
    elif name:
        _show(chosen[0])
    else:
        for kind, heading in _HEADINGS.items():
            _list(heading, [one for one in chosen if one.kind == kind])
        print('Use one as preset = "busan-high" under [soils.NAME]. `mudline soils NAME` shows it in full.')


def _list(heading: str, group: list["Preset"]) -> None:
    def cells(one: "Preset") -> dict[str, str]:
        laws = {**one.keys["compression"], **one.keys.get("permeability", {})}
        return {
            "Preset": one.name + "*" * bool(one.flag),
            "Soil": one.description,
            **{label: f"{laws[key]:g}" for key, label in _NUMBERS.items() if key in laws},
            **{_RANGES[key]: str(tested) for key, tested in one.ranges.items()},
        }

    print(f"{heading}: {group[0].source}\n")
    output.print_table(list(cells(group[0])), [list(cells(one).values()) for one in group])
    for one in group:
        if one.flag:
            print(f"* {one.name}: {one.flag}.")
    print()


def _show(one: "Preset") -> None:
    print(f"# {one.description}\n# Source: {one.source}")
    for tested in one.ranges.values():
        print(f"# Tested with {tested.quantity} at {tested}")
    if one.specimens:
        print(f"# Specimens: {', '.join(one.specimens)}")
    if one.flag:
        print(f"# Flagged: {one.flag}")
    print(f"[soils.{one.name}]")
    for key, value in one.keys.items():
        print(f"{key} = {_toml(value)}")


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    return f'"{value}"' if isinstance(value, str) else f"{value:g}"

"""The tables of keys in docs/project-file.md, made from the schema.

Rewrite them with `python -m tests.project.reference`.
"""

from pathlib import Path
from typing import Literal, get_args, get_origin

from mudline.project.keys import keys_of
from mudline.project.project import Project

PAGE = Path(__file__).parents[2] / "docs" / "project-file.md"
MARK = "<!-- The rest is written by `python -m tests.project.reference`. -->\n"


def current_page():
    prose = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    return prose + MARK + "".join(sections(Project, "", set()))


def sections(model, path, seen):
    law = model.model_fields.get("law")
    if model in seen or (law and law.default == "function"):
        return
    seen.add(model)
    title = f"`{path}`" + (f' with `law = "{law.default}"`' if law else "") if path else "Top level"
    yield f"\n### {title}\n\n{model.__doc__.strip().splitlines()[0]}\n"
    keys = keys_of(model)
    rows = [
        row(field.alias or name, field, keys[field.alias or name])
        for name, field in model.model_fields.items()
        if name != "law"
    ]
    if rows:
        yield "\n| key | unit | default | allowed | meaning |\n|---|---|---|---|---|\n" + "".join(rows)
    if model.alternatives:
        groups = "; ".join(", ".join(f"`{key}`" for key in group) for group in model.alternatives)
        yield f"\nKeys that exclude each other: {groups}.\n"
    for name, key in keys.items():
        step = f"{name}.N" if key.entry else f"{name}.NAME" if key.named else name
        for inner in (key.entry or key.named or key).models:
            yield from sections(inner, f"{path}.{step}".lstrip("."), seen)


def row(name, field, key):
    unit = (key.entry or key).unit
    cells = [f"`{name}`", unit.dimension.unit if unit else "", default(field), allowed(field, key)]
    if unit and unit.may_be_date:
        cells[1] += ", or a date"
    return f"| {' | '.join([*cells, field.description])} |\n"


def default(field):
    value = field.default
    if field.is_required():
        return "required"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{value:g}"
    if isinstance(value, tuple) and value:
        return f"all {value[0]:g}"
    return f'`"{value}"`' if value and isinstance(value, str) else ""


def allowed(field, key):
    item = key.entry or key
    signs = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
    parts = [f"{sign} {item.bound(name):g}" for name, sign in signs.items() if item.bound(name) is not None]
    parts += [
        f'`"{choice}"`' if isinstance(choice, str) else str(choice) for choice in choices(field.annotation)
    ]
    if key.entry:
        least, most = key.bound("min_length") or 0, key.bound("max_length")
        count = "" if most is None else f" of {most:g}" if least == most else f" of up to {most:g}"
        parts.insert(0, f"a list{count}")
    elif key.models or key.named:
        parts.append("a table")
    return ", ".join(parts)


def choices(annotation):
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    return [choice for inner in get_args(annotation) for choice in choices(inner)]


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")

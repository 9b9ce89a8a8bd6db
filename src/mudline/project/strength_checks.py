"""Whether everything that a machine or a slip can reach has a strength, and what to doubt in those it has."""

from collections.abc import Iterator

from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice
from mudline.project.soils import Soil
from mudline.project.tables import Tables


def soils_used(project: Tables) -> dict[str, Soil]:
    names = [layer.soil for layer in project.layers] + [fill.soil for fill in project.fills]
    return {name: project.soils[name] for name in names}


def check_strengths(project: Tables) -> None:
    for index, layer in enumerate(project.layers):
        measured = project.soils[layer.soil].undrained_strength
        if measured and measured.top + measured.gradient * layer.thickness <= 0:
            problem = f"leaves no strength at the base of layers.{index}. Give a gentler fall."
            raise InputError(problem, f"soils.{layer.soil}.undrained_strength.gradient", code="no-strength")
    if project.machines:
        refuse_no_strength(project, "the machines stand")


def refuse_no_strength(project: Tables, what: str) -> None:
    for name, soil in soils_used(project).items():
        if soil.friction_angle is None and soil.is_frictional:
            raise InputError(
                f'is missing. "{name}" drains as a sand does, and {what} on its strength. Add it, with any '
                "cohesion; or, if the soil is a clay, its undrained_strength.",
                f"soils.{name}.friction_angle",
                code="no-strength",
            )
    for index, load in enumerate(project.loads):
        if load.places_fill and load.shear_strength() is None:
            raise InputError(
                f"is missing. This fill has no strength, and {what} on it. "
                "Add it, with any cohesion; or a clay's undrained_strength.",
                f"loads.{index}.friction_angle",
                code="no-strength",
            )


def strength_notes(project: Tables) -> Iterator[Notice]:
    """For a result that rests on the soils' strengths."""
    usual = []
    for name, soil in soils_used(project).items():
        if soil.is_frictional and not soil.is_permeable:
            yield Notice(
                "effective-strength",
                f'Soil "{name}" drains slowly, yet has only a friction angle. That leaves out the pore '
                "pressure that shearing makes, and overrates a soft clay. Add its undrained_strength or "
                "strength_ratio.",
                level=Level.SERIOUS,
            )
        elif not soil.is_frictional and soil.friction_angle is not None:
            yield Notice(
                "not-used",
                f'Soil "{name}" is taken as undrained, so its friction angle is not used. A stiff clay may '
                "be weaker in the long term: check it with that alone.",
                level=Level.NOTE,
            )
        elif not (soil.is_frictional or soil.states_undrained_strength):
            usual.append(f'"{name}" ({soil.strength_ratio:g}·σ′·OCR^{soil.strength_exponent:g})')
    if usual:
        text = f"No strength is given for {', '.join(usual)}, so this estimate stands in."
        yield Notice("estimated", f"{text} Add the undrained_strength measured on site, or a strength_ratio.")


def thixotropy_notes(project: Tables) -> Iterator[Notice]:
    for name, soil in project.soils.items():
        if not (rest := soil.thixotropy):
            continue
        if any(fill.soil == name for fill in project.fills):
            yield Notice(
                "estimated",
                f'Soil "{name}" regains up to {rest.gain(rest.oldest):.2f} times its strength at rest. That '
                f"is an estimate by the model of Tang et al. (2022), tested at 1–{rest.oldest:g} days and "
                f"from {rest.confining:g} kPa of confinement, which is far above that in shallow mud.",
            )
        else:
            text = f"soils.{name}.thixotropy has no effect: it acts only in a fill of this soil."
            yield Notice("not-used", text, level=Level.NOTE)

"""From a row of forecast columns to the cross-section at each time."""

import numpy as np

from mudline.common.arrays import Array, given
from mudline.consolidation.solution import Solution
from mudline.project.embankments import pressure_at, stacking_order, thickness_at
from mudline.project.project import Project
from mudline.project.safety import PartialFactors
from mudline.project.works import Load
from mudline.strength.beds import Beds, drawn, levels, rises, soil_beds, water_weight, with_loads
from mudline.strength.slope import Slope

BESIDE = 0.01  # m: a column stands this far to each side of where drains or a vacuum end
_BANDS = 24  # shared among the undrained strata, by thickness
_FEWEST_BANDS, _MANY_STRATA = 3, 12
_NOTHING = 1e-9  # m


def is_dead_weight(load: Load) -> bool:
    """Fill within a footprint has upright sides, so with no cohesion it counts as a pressure."""
    strength = load.shear_strength()
    return bool(load.footprint and load.thickness and not (strength and np.any(strength[0])))


def treated_edges(project: Project) -> Array:
    """Each x at which drains or a vacuum end."""
    zones = [*project.vacuum, *project.installations().values()]
    return np.unique([x for zone in zones for x in zone.edges_on(project.analysis.y)])


def ponded_fills(project: Project) -> list[str]:
    """The paths of the fills of mud, with no measured strength, that are placed after an embankment."""
    banks = [load for load in project.loads if load.places_fill and not load.is_wide]
    first = min((-np.inf if load.initial else load.start for load in banks), default=np.inf)
    soils = [project.soils[fill.soil] for fill in project.fills]
    return [
        f"fills.{index}"
        for index, (fill, soil) in enumerate(zip(project.fills, soils, strict=True))
        if fill.start > first and not (soil.is_frictional or soil.is_permeable or soil.undrained_strength)
    ]


def slopes_of(solution: Solution, factors: PartialFactors) -> list[Slope]:
    """At each profiled time, from columns that were solved at rising x."""
    times, project, snapshots, readings = solution.profiled
    first, x = solution.variant(0), solution.values["analysis.x"]
    base, water = project.base_level + np.zeros((len(readings), 1)), float(np.max(water_weight(project)))
    stack = [index for index in stacking_order(first) if not is_dead_weight(first.loads[index])]
    beds = with_loads(solution, _without_steps(solution, _in_bands(solution, base)), stack)
    pressure = np.zeros_like(base)
    for load in project.loads:
        pressure += factors.pressure * drawn(pressure_at, load, project, snapshots.times)
        if is_dead_weight(load):
            weight = given(load.unit_weight, 0.0) * project.analysis.gravity
            pressure += weight * drawn(thickness_at, load, project, snapshots.times)
    liquid, ends = _liquid(solution, beds, pressure), np.array([-0.5, 0.5])
    cohesion = beds.cohesion[..., None] + ends * beds.cohesion_rise[..., None]
    fields = (
        np.hstack([base, base + (beds.thickness - liquid).cumsum(axis=1)]),
        beds.unit_weight,
        cohesion / np.where(beds.friction_angle > 0, factors.cohesion, factors.undrained_strength)[..., None],
        np.tan(np.radians(beds.friction_angle)) / factors.friction,
        beds.head[..., None] + 0 * ends,
        levels(readings["water_level"])[:, 0],
        liquid.sum(axis=1),
        (liquid * (beds.unit_weight - water)).sum(axis=1),
        (pressure + project.analysis.initial_load)[:, 0],
    )
    return [
        _without_empty_bands(Slope(x, *(field[time :: len(times)].copy() for field in fields), water))  # type: ignore[call-arg, arg-type]
        for time in range(len(times))
    ]


def _without_steps(solution: Solution, soil: Beds) -> Beds:
    """Where drains or a vacuum end, one column settles far more than the next, since they share no water.

    Real ground has no such cliff to fail on, so the step is spread over a width equal to the soil's depth.
    """
    times, _, _, readings = solution.profiled
    x, depth = solution.values["analysis.x"], soil.thickness.sum(axis=1).reshape(-1, len(times))
    settlement, raised = readings["settlement"].reshape(depth.shape), np.zeros(depth.shape)
    for edge in treated_edges(solution.variant(0)):
        left, right = (np.abs(x - edge - side).argmin() for side in (-BESIDE, BESIDE))
        step = settlement[np.arange(len(x)).clip(left, right)] - settlement[left]
        ramp = np.clip(0.5 + (x[:, None] - edge) / np.maximum(depth[left], BESIDE), 0, 1)
        raised += step - ramp * step[-1]
    scale = np.maximum(1 + raised / np.maximum(depth, _NOTHING), 0.0)
    return soil._replace(thickness=soil.thickness * scale.reshape(-1, 1))


def _liquid(solution: Solution, beds: Beds, pressure: Array) -> Array:
    """The thickness of each bed of ponded mud, at the times when nothing stands on any of it.

    Such mud finds its own level. Taken as a soil, it would fail first, wherever its drawn surface tilts.
    """
    ponded, count = ponded_fills(solution.variant(0)), len(solution.profiled.times)
    strata = [index for index, source in enumerate(solution.strata.sources) if source.path in ponded]
    mud = beds.thickness * np.isin(beds.stratum, strata)
    is_over_mud = mud.cumsum(axis=1) > _NOTHING
    is_loaded = (is_over_mud & ((beds.thickness - mud > _NOTHING) | (pressure > 0))).any(axis=1)
    return mud * np.resize(~is_loaded.reshape(-1, count).any(axis=0), len(mud))[:, None]


def _in_bands(solution: Solution, base: Array) -> Beds:
    """Columns differ in their cells, so cut each stratum at the same shares of its thickness."""
    stratum = solution.profiled.snapshots.slices["stratum"]
    cells = soil_beds(solution)
    strata = np.arange(len(solution.strata.sources))
    thickness = np.stack([(cells.thickness * (stratum == index)).sum(axis=1) for index in strata], axis=1)
    is_uniform = np.array([cells.friction_angle[stratum == index].any() for index in strata])
    greatest = thickness.max(axis=0) * ~is_uniform
    counts = np.ceil(_BANDS * greatest / max(greatest.sum(), _NOTHING)).astype(int)
    counts += _FEWEST_BANDS if len(strata) <= _MANY_STRATA else 1
    # Strength changes fastest near a stratum's faces, where it drains.
    shares = np.concatenate([np.diff(-np.cos(np.linspace(0, np.pi, count + 1))) / 2 for count in counts])
    owner = strata.repeat(counts)
    bands = thickness[:, owner] * shares
    cells = cells.cut_at_heads(base)
    weight, head, cohesion, angle = _means(cells, bands)
    owners = owner + np.zeros_like(bands)
    return Beds(bands, weight, weight, head, cohesion, rises(cohesion, bands, owners), angle, owners)


def _means(cells: Beds, bands: Array) -> list[Array]:
    """Of unit weight, head, cohesion and friction angle over each band. The rows are laid end to end."""
    thickness = cells.thickness.ravel()
    bases = np.append(0, thickness.cumsum())
    cuts = bases[: -1 : cells.thickness.shape[1], None] + np.pad(bands.cumsum(axis=1), ((0, 0), (1, 0)))
    # Just inside each band, so that rounding takes in nothing of its neighbours.
    low, high = cuts[:, :-1] + 1e-4 * bands, cuts[:, 1:] - 1e-4 * bands
    first, last = (np.minimum(bases.searchsorted(at, "right"), len(thickness)) - 1 for at in (low, high))
    means = []
    for values, rise in (
        (cells.unit_weight, 0.0),
        (cells.head, 0.0),
        (cells.cohesion, cells.cohesion_rise),
        (cells.friction_angle, 0.0),
    ):
        sums = np.pad((values * cells.thickness).cumsum(axis=1), ((0, 0), (1, 0)))[:, :-1].ravel()
        start, gradient = (values - rise / 2).ravel(), (rise / np.maximum(cells.thickness, _NOTHING)).ravel()
        below, upto = (
            sums[cell] + (at - bases[cell]) * (start[cell] + gradient[cell] * (at - bases[cell]) / 2)
            for at, cell in ((low, first), (high, last))
        )
        within_one = start[first] + gradient[first] * ((low + high) / 2 - bases[first])
        means.append(np.where(first == last, within_one, (upto - below) / np.maximum(high - low, _NOTHING)))
    return means


def _without_empty_bands(slope: Slope) -> Slope:
    """Drop those that are nowhere. Where one thins out, it keeps the strength that it has nearest."""
    is_there = np.diff(slope.levels) > 1e3 * _NOTHING
    kept = np.flatnonzero(is_there.any(axis=0)) if is_there.any() else np.array([0])
    verticals = np.arange(len(slope.x))[:, None]
    is_there, far = is_there[:, kept], 2 * len(verticals)
    left = np.maximum.accumulate(np.where(is_there, verticals, -far))
    right = np.minimum.accumulate(np.where(is_there, verticals, far)[::-1])[::-1]
    nearest = np.where(verticals - left <= right - verticals, left, right).clip(0, len(verticals) - 1)
    return slope._replace(
        levels=np.ascontiguousarray(slope.levels[:, np.append(0, kept + 1)]),
        unit_weight=np.ascontiguousarray(slope.unit_weight[nearest, kept]),
        cohesion=np.ascontiguousarray(slope.cohesion[nearest, kept]),
        friction=np.ascontiguousarray(slope.friction[nearest, kept]),
        head=np.ascontiguousarray(slope.head[nearest, kept]),
    )

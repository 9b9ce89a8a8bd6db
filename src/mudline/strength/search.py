"""Find the slip surface with the least factor of safety: a grid about each toe and crest, then a descent."""

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array
from mudline.project.safety import Method
from mudline.strength.slip import descent, slices, surfaces
from mudline.strength.slope import Side, Slip, Slope

LEAST_LOADED_DEPTH = 0.5
"""m. Under the edge of a pressure on sand, ever smaller circles have ever smaller factors."""
_SKIN = 0.01  # m: the least depth of any surface
_MOST_CORNERS = 8
_OUTWARD = np.array([0.0, 0.1, 0.3, 0.7, 1.4])  # from a corner, over the height of the section
_DEPTHS = np.array([0.04, 0.12, 0.25, 0.45, 0.7, 1.0])  # below the exit, over the depth to the base
_FLAT_ARCS = np.array([0.0, 0.4, 0.85])  # above the exit, over the rise to the entry
_MOST_EDGES, _SHARP = 4, 100.0  # the second in kPa/m
_MOST_FACES, _LOWEST_FACE = 2, 0.05  # the second in m
_GRID = 0.3  # of a slip's length: the descent itself covers any finer grid of its ends
_MOST_SEAMS = 6
_WEAK = 0.75  # of the mean strength above
_ROUGH_STARTS, _FINE_STARTS = 8, 3
_ROUGH_HALVINGS, _FINE_HALVINGS = 3, 7


def worst_slip(
    slope: Slope, method: Method = "bishop", least_depth: float | None = None, side: Side | None = None
) -> Slip | None:
    """On one side, or the worse of the two; None if nothing drives a slide."""
    found = [] if side == "right" else [_leftward(slope, method, least_depth)]
    if side == "right" or (side is None and not slope.is_symmetric()):
        other = _leftward(slope.mirrored(), method, least_depth)
        found.append(other and other.mirrored())
    return min(filter(None, found), key=lambda slip: slip.safety, default=None)


def worst_wedge(slope: Slope, least_depth: float | None = None) -> Slip | None:
    """The worst surface of all, if any soil is so weak that it may be no circle."""
    return worst_slip(slope, "noncircular", least_depth) if len(_weak_floors(slope, _seams(slope))) else None


def _leftward(slope: Slope, method: Method, least_depth: float | None) -> Slip | None:
    work = _work(slope, least_depth)
    exits, entries = _ends(work)
    if not len(exits):
        return None
    seams = _seams(slope)
    circles = _circles(slope, exits, entries, seams)
    on_circles = descent.BISHOP if method == "bishop" else descent.SPENCER
    found = [_best(work, *circles, descent.BISHOP, on_circles)]
    for local in _under_edges(work), _on_faces(work):
        found.append(_best(work, *local, descent.BISHOP, on_circles))
    if method == "noncircular" and len(floors := _weak_floors(slope, seams)):
        found.append(_best(work, *_wedges(slope, exits, entries, floors), descent.WEDGE, descent.WEDGE))
    return min(filter(None, found), key=lambda slip: slip.safety, default=None)


def _work(slope: Slope, least_depth: float | None) -> slices.Work:
    verticals, boundaries = slope.levels.shape
    return slices.Work(
        slope,
        slope.overburden(),
        float(slope.water_level.min()),
        float(slope.levels[:, 0].max()),
        float(max(least_depth or 0.0, _SKIN)),
        float(LEAST_LOADED_DEPTH if least_depth is None else max(least_depth, _SKIN)),
        np.empty((surfaces.CHORDS + 1, 2)),
        np.empty(((surfaces.CHORDS + verticals) * boundaries, slices.COLUMNS)),
        np.empty(6),
    )


def _best(
    work: slices.Work, trials: Array, steps: Array, groups: Array, rough: int, fine: int
) -> Slip | None:
    """Each group's best trial may lead to another low point, so the best of several groups are followed."""

    def descend(rows: NDArray[np.intp], scale: float, halvings: int, method: int) -> Array:
        moved, found = trials[rows], np.zeros((len(rows), 5))
        descent.descend_all(work, moved, scale * steps[rows], halvings, method, found)
        trials[rows] = moved
        return found

    safety = descend(np.arange(len(trials)), 0.0, -1, rough)[:, descent.SAFETY]
    order = np.argsort(safety, kind="stable")[: np.isfinite(safety).sum()]
    if not len(order):
        return None
    rows = order[np.sort(np.unique(groups[order], return_index=True)[1])][:_ROUGH_STARTS]
    for scale, halvings, kept in (1.0, _ROUGH_HALVINGS, _FINE_STARTS), (0.3, _FINE_HALVINGS, 1):
        safety = descend(rows, scale, halvings, fine)[:, descent.SAFETY]
        rows = rows[np.argsort(safety, kind="stable")[:kept]]
    least, centre_x, centre_z, radius, is_unbalanced = descend(rows, 0.0, -1, fine)[0].tolist()
    x, z = work.points.T.copy()
    return Slip(
        least, x, z, None if fine == descent.WEDGE else (centre_x, centre_z, radius), bool(is_unbalanced)
    )


def _ends(work: slices.Work) -> tuple[Array, Array]:
    """Pairs of an exit and an entry about the corners of the load, with more load at the entry."""
    slope = work.slope
    x, surface = slope.x, slope.levels[:, -1]
    # Level ground weighs the same everywhere, whatever its base does.
    load = slope.pressure + surface * np.median(
        work.overburden[:, 0] / (surface - slope.levels[:, 0] + _SKIN)
    )
    corners = _corners(x, load)
    gradients = np.diff(load[corners]) / np.diff(x[corners])
    bends, places = np.diff(gradients), x[corners[1:-1]]
    height = (surface - slope.levels[:, 0]).max()
    faces = [
        (x[corners[at]], x[corners[at + 1]]) for at in np.flatnonzero(gradients > 0.05 * gradients.max())
    ]
    on_faces = np.array([np.interp([0.3, 0.65], [0, 1], face) for face in faces]).ravel()
    exits = np.append(places[bends > 0, None] - height * _OUTWARD, on_faces)
    entries = np.append(places[bends < 0, None] + height * _OUTWARD, on_faces)
    exits, entries = (np.unique(ends.clip(x[0], x[-1])) for ends in (exits, entries))
    exits, entries = (grid.ravel() for grid in np.meshgrid(exits, entries))
    over_face = np.any([(exits < crest) & (entries > toe) for toe, crest in faces], axis=0)
    kept = over_face & (entries > exits)
    exits, entries = exits[kept], entries[kept]
    spacing = _GRID * 2 ** np.floor(np.log2(entries - exits))
    cells = [spacing, *np.round((np.array([exits, entries]) - x[0]) / spacing)]
    kept = np.unique(cells, axis=1, return_index=True)[1]
    return exits[kept], entries[kept]


def _corners(x: Array, y: Array) -> NDArray[np.intp]:
    """The ends of a line, and the points that shape it most (Douglas & Peucker 1973)."""
    kept = np.array([0, len(x) - 1])
    while len(kept) < _MOST_CORNERS + 2:
        misses = np.abs(y - np.interp(x, x[kept], y[kept]))
        if misses.max() <= 0.02 * np.ptp(y) + 1e-9:
            break
        kept = np.sort(np.append(kept, misses.argmax()))
    return kept


def _seams(slope: Slope) -> Array:
    """The boundaries under weak soil and over stronger, along which slips run. The sharpest are first."""
    base, top = slope.strengths()
    beneath = np.maximum(top[:, :-1], np.minimum(base[:, :-1], top[:, 1:]))  # a step, or a smooth low point
    contrast = np.where(np.diff(slope.levels)[:, 1:] > 0, 1 - base[:, 1:] / (beneath + 1e-9), 0).max(axis=0)
    order = np.argsort(-contrast, kind="stable")[:_MOST_SEAMS]
    return order[contrast[order] > 0.02] + 1


def _weak_floors(slope: Slope, seams: Array) -> Array:
    """Those of the seams and the base that are somewhere much weaker than the soil above them."""
    (base, top), thickness = slope.strengths(), np.diff(slope.levels)
    floors = np.append(seams, 0)
    above = ((base + top) / 2 * thickness)[:, ::-1].cumsum(axis=1)[:, ::-1]
    is_weak = (thickness > 0) & (base * (slope.levels[:, -1:] - slope.levels[:, :-1]) < _WEAK * above)
    return floors[is_weak.any(axis=0)[floors]]


def _circles(slope: Slope, exits: Array, entries: Array, seams: Array) -> tuple[Array, Array, Array]:
    """Trials, their first steps, and their groups: one for each depth, at each of a few places."""
    out, into = (np.interp(ends, slope.x, slope.levels[:, -1]) for ends in (exits, entries))
    middle = (exits + entries) / 2
    base, *along_seams = (np.interp(middle, slope.x, slope.levels[:, seam]) for seam in (0, *seams))
    bottoms = np.vstack(
        [out - np.outer(_DEPTHS, out - base), out + np.outer(_FLAT_ARCS, into - out), *along_seams]
    )
    trials = np.stack(np.broadcast_arrays(exits, entries, bottoms), axis=-1).reshape(-1, 3)
    span = trials[:, surfaces.ENTRY] - trials[:, surfaces.EXIT]
    return trials, np.outer(span, [0.08, 0.08, 0.03]), _groups(len(bottoms), exits, entries)


def _under_edges(work: slices.Work) -> tuple[Array, Array, Array]:
    """Small circles under the sharpest edges of a pressure, such as a track's, which the grid misses."""
    slope, size = work.slope, max(work.least_loaded_depth, LEAST_LOADED_DEPTH)
    gradients = np.diff(slope.pressure) / np.diff(slope.x)
    sharpest = np.argsort(-gradients, kind="stable")[:_MOST_EDGES]
    edges = slope.x[sharpest[gradients[sharpest] > _SHARP]]
    shapes = np.array(
        [(-out, into, depth) for out in (1, 2, 4) for into in (0.7, 1.4) for depth in (1.02, 1.5)]
    )
    across, level = edges[:, None, None], np.interp(edges, slope.x, slope.levels[:, -1])[:, None, None]
    trials = np.concatenate([across + size * shapes[:, :2], level - size * shapes[:, 2:]], axis=-1)
    groups, steps = edges.repeat(len(shapes)), size * np.array([0.4, 0.2, 0.1])
    return trials.reshape(-1, 3), np.tile(steps, (len(groups), 1)), groups


def _on_faces(work: slices.Work) -> tuple[Array, Array, Array]:
    """Shallow arcs on the steepest stretches. Settlement hollows a face, and a longer arc would leave it."""
    x, surface = work.slope.x, work.slope.levels[:, -1]
    rises = np.diff(surface)
    order = np.argsort(-rises / np.diff(x), kind="stable")
    faces = order[rises[order] > _LOWEST_FACE][:_MOST_FACES].repeat(len(_FLAT_ARCS))
    bottoms = surface[faces] + np.resize(_FLAT_ARCS, len(faces)) * rises[faces]
    trials = np.column_stack([x[faces], x[faces + 1], bottoms])
    return trials, np.outer(np.diff(x)[faces], [0.08, 0.08, 0.03]), x[faces]


def _wedges(slope: Slope, exits: Array, entries: Array, floors: Array) -> tuple[Array, Array, Array]:
    trials = []
    for floor in floors:
        level = slope.levels[:, floor]
        fall, rise = (np.interp(ends, slope.x, slope.levels[:, -1] - level) for ends in (exits, entries))
        runs = 1.4 * fall + _SKIN, 0.8 * rise + _SKIN
        trials.append(np.stack(np.broadcast_arrays(exits, entries, floor + 0.1, *runs, 0.3), axis=-1))
    every = np.concatenate(trials)
    span = every[:, surfaces.ENTRY] - every[:, surfaces.EXIT]
    steps = np.outer(span, [0.06, 0.06, 0.0, 0.04, 0.04, 0.0]) + np.array([0, 0, 0.1, 0, 0, 0.3])
    return every, steps, _groups(len(floors), exits, entries)


def _groups(depths: int, exits: Array, entries: Array) -> Array:
    """Trials are alike if they share a depth and, within a factor of three, a length."""
    size = np.floor(np.log(entries - exits) / np.log(3))
    return (np.arange(depths)[:, None] + depths * size).ravel()

"""Bearing capacity by the theory of plasticity, with nothing of Mudline's."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import brentq, linprog


def by_characteristics(ratio, steps=60):
    """q/su0 under a smooth strip of width 1 on su = su0·(1 + ratio·z): Davis & Booker's problem.

    The strip's edge is at x = 0, with the free surface to its right. θ is the major stress's angle from
    upright.
    """

    def meet(a, b):
        """Where the line at θ + π/4 through `a` meets that at θ − π/4 through `b`."""
        (xa, za, pa, ta), (xb, zb, pb, tb), t = a, b, (a[3] + b[3]) / 2
        for _ in range(5):
            first, second = (t + ta) / 2 + math.pi / 4, (t + tb) / 2 - math.pi / 4
            run = ((xb - xa) * math.cos(second) - (zb - za) * math.sin(second)) / math.sin(first - second)
            x, z = xa + run * math.sin(first), za + run * math.cos(first)
            ca, cb = 2 + ratio * (z + za), 2 + ratio * (z + zb)
            t = (pa - pb + ca * ta + cb * tb - ratio * (2 * x - xa - xb)) / (ca + cb)
        return x, z, pa - ca * (t - ta) - ratio * (x - xa), t

    def under_strip(reach):
        line = [(0.0, 0.0, 1 + 2 * turn, math.pi / 2 - turn) for turn in np.linspace(0, math.pi / 2, steps)]
        contact = [line[-1]]
        for start in reach * np.linspace(0, 1, steps)[1:] ** 2:
            points = [(start, 0.0, 1.0, math.pi / 2)]
            for other in line:
                points.append(meet(points[-1], other))
            xa, za, pa, ta = points[-1]
            x = xa - za * math.tan(ta / 2 + math.pi / 4)
            line = [*points, (x, 0.0, pa + (2 + ratio * za) * ta - ratio * (x - xa), 0.0)]
            contact.append(line[-1])
        return np.array(contact).T

    reach = math.exp(
        brentq(lambda ln: under_strip(math.exp(ln))[0, -1] + 0.5, -math.log(4 + ratio), -0.6, xtol=1e-4)
    )
    x, _, mean_stress, _ = under_strip(reach)
    return 1 + float(np.sum((mean_stress[1:] + mean_stress[:-1]) / 2 * np.diff(x)) / x[-1])


class Bed(NamedTuple):
    """A level layer. The unit weight is effective."""

    thickness: float
    cohesion: float = 0.0
    gradient: float = 0.0
    friction_angle: float = 0.0
    unit_weight: float = 0.0


def by_mechanisms(beds, reach=4.0, rough=False, across=22, down=12):
    """The least pressure on a strip of width 1 that any mechanism of sliding blocks gives: an upper bound.

    This is discontinuity layout optimisation (Smith & Gilbert 2007), on half the ground, out to `reach`.
    """
    faces, x, z = _grid(beds, reach, 5, across, down)
    nodes = np.stack(np.meshgrid(x, z), axis=-1).reshape(-1, 2)
    a, b = np.triu_indices(len(nodes), 1)
    columns = []
    stress = np.cumsum([0, *(bed.thickness * bed.unit_weight for bed in beds)])

    def add(lines, shear, opening, cost, work=0.0):
        """Along each line, the block on one side moves so much along it, and so much away from it."""
        run, fall = (nodes[b[lines]] - nodes[a[lines]]).T
        length, middle = np.hypot(run, fall), (nodes[b[lines], 1] + nodes[a[lines], 1]) / 2
        right, sinking = (shear * run + opening * fall) / length, (shear * fall - opening * run) / length
        lifted = -np.interp(middle, faces, stress) * run * sinking
        columns.append(
            (a[lines], b[lines], right, sinking, cost * length + lifted, work * length * np.ones_like(run))
        )

    on_surface, on_axis = nodes[b, 1] == 0, (nodes[a, 0] == 0) & (nodes[b, 0] == 0)
    for top, bed in zip(faces, beds, strict=False):
        lines = (nodes[a, 1] >= top - 1e-9) & (nodes[b, 1] <= top + bed.thickness + 1e-9) & ~on_axis
        lines &= ~on_surface | (nodes[b, 0] <= 0.5)
        strength = bed.cohesion + bed.gradient * ((nodes[a[lines], 1] + nodes[b[lines], 1]) / 2 - top)
        for sign in 1, -1:
            add(lines, sign, math.tan(math.radians(bed.friction_angle)), strength)
    free, under = (
        on_surface & (b == a + 1) & (nodes[a, 0] >= 0.5),
        on_surface & (b == a + 1) & (nodes[b, 0] <= 0.5),
    )
    for sign in 1, -1:
        add(free | (on_axis & (b == a + len(x))) | (under & (not rough)), sign, 0.0, 0.0)
        add(free, 0.0, sign, 0.0)
    add((a == 0) & (b == 5), 0.0, 1.0, 0.0, work=1.0)
    start, end, right, sinking, cost, work = (np.concatenate(field) for field in zip(*columns, strict=True))
    places = (
        np.concatenate([2 * start, 2 * start + 1, 2 * end, 2 * end + 1]),
        np.tile(np.arange(len(cost)), 4),
    )
    fit = sparse.coo_array((np.concatenate([right, sinking, -right, -sinking]), places))
    equations = sparse.vstack([fit, sparse.coo_array(work[None])])
    return linprog(cost, A_eq=equations, b_eq=np.append(np.zeros(fit.shape[0]), 1), method="highs-ipm").fun


def _growing(count, total):
    """Steps that start at 1 and grow in one ratio to that total."""
    return brentq(lambda ratio: np.sum(ratio ** np.arange(count)) - total, 0.5, 3) ** np.arange(count)


def _triangles(beds, reach, across, down, rings=(0.04, 0.15, 0.4, 0.7, 1.0)):
    """Cells cut along both diagonals. Near the strip they fan out from its edge, where the stresses turn."""
    faces, x, z = _grid(beds, reach, 3, across, down)
    x, z, edge = x.tolist(), z.tolist(), (0.5, 0.0)
    wide, deep = sum(one < 1.6 for one in x) - 1, max(sum(one <= min(faces[1], 1) + 1e-9 for one in z) - 1, 1)
    cells = [
        [(left, top), (right, top), (right, base), (left, base)]
        for column, (left, right) in enumerate(pairwise(x))
        for row, (top, base) in enumerate(pairwise(z))
        if column >= wide or row >= deep
    ]
    rim = [(0.0, one) for one in z[:deep]] + [(one, z[deep]) for one in x[:wide]]
    rim += [(x[wide], one) for one in z[deep::-1]]
    rays = [[*((0.5 + ring * (a - 0.5), ring * b) for ring in rings[:-1]), (a, b)] for a, b in rim]
    triangles = [(edge, one[0], other[0]) for one, other in pairwise(rays)]
    for one, other in pairwise(rays):
        cells += [[*near, *far[::-1]] for near, far in pairwise(zip(one, other, strict=True))]
    for cell in cells:
        triangles += [(*side, tuple(np.mean(cell, axis=0))) for side in pairwise([*cell, cell[0]])]
    return faces, triangles


def by_stress_fields(beds, reach=4.0, rough=False, across=13, down=10, sides=24):
    """A lower bound: the most that a balanced field of stress carries without yield (Sloan 1988).

    The stresses are linear in each triangle and may jump between them. The ground is held at `reach` and its
    base.
    """
    faces, triangles = _triangles(beds, reach, across, down)
    equal, within, edges, load = [], [], {}, np.zeros(9 * len(triangles))
    turns = 2 * np.pi * np.arange(sides) / sides
    for number, points in enumerate(triangles):
        layer = int(faces.searchsorted(np.mean(points, axis=0)[1])) - 1
        bed, first = beds[layer], 9 * number + 3 * np.arange(3)  # σx, σz and τ at each corner
        by_x, by_z = np.linalg.inv(np.column_stack([np.ones(3), points]))[1:]
        equal += [
            ([*first, *first + 2], [*by_x, *by_z], 0),
            ([*first + 2, *first + 1], [*by_x, *by_z], bed.unit_weight),
        ]
        angle, inscribed = math.radians(bed.friction_angle), math.cos(math.pi / sides)
        for at, (_, depth) in zip(first, points, strict=True):
            limit = 2 * (bed.cohesion + bed.gradient * (depth - faces[layer])) * math.cos(angle) * inscribed
            grip = math.sin(angle) * inscribed
            within += [
                (at + np.arange(3), [np.cos(t) - grip, -np.cos(t) - grip, 2 * np.sin(t)], limit)
                for t in turns
            ]
        for one, other in (0, 1), (1, 2), (2, 0):
            ends = sorted([(points[one], first[one]), (points[other], first[other])])
            edges.setdefault((ends[0][0], ends[1][0]), []).append((ends[0][1], ends[1][1]))
    for ((xa, za), (xb, zb)), owners in edges.items():
        nx, nz = np.array([zb - za, xa - xb]) / math.hypot(xb - xa, zb - za)
        for at in zip(*owners, strict=True):
            if len(at) == 2:
                for parts in (0, 2), (2, 1):
                    equal.append(([end + part for end in at for part in parts], [nx, nz, -nx, -nz], 0))
            elif zb == za == 0 and xb <= 0.5:
                load[at[0] + 1] += xb - xa
                equal += [([at[0] + 2], [1], 0)] * (not rough)
            elif zb == za == 0 or xa == xb == 0:
                equal += [([at[0] + part], [1], 0) for part in ([2] if xb == 0 else [1, 2])]

    def system(rows):
        columns, values, limits = zip(*rows, strict=True)
        places = np.repeat(np.arange(len(rows)), [*map(len, columns)]), np.concatenate(columns)
        return sparse.coo_array((np.concatenate(values), places), (len(rows), len(load))), limits

    return -linprog(-load, *system(within), *system(equal), bounds=(None, None), method="highs-ipm").fun


def _grid(beds, reach, under, across, down):
    """The beds' faces, and the lines of a grid that has `under` columns under the half strip."""
    faces, step = np.cumsum([0, *(bed.thickness for bed in beds)]), 0.5 / under
    x = np.append(
        np.linspace(0, 0.5, under + 1), 0.5 + step * np.cumsum(_growing(across - under, (reach - 0.5) / step))
    )
    rows = [
        np.linspace(0, 1, max(down // len(beds), 3) + 1) ** (1.7 if bed.thickness > 1 else 1) for bed in beds
    ]
    return (
        faces,
        x,
        np.unique([top + bed.thickness * at for top, bed, at in zip(faces, beds, rows, strict=False)]),
    )


def as_rows(beds):
    """The same ground, as Mudline takes it."""
    stress = np.cumsum([0, *(bed.thickness * bed.unit_weight for bed in beds)])
    return np.array(
        [
            [
                [
                    bed.thickness,
                    bed.cohesion,
                    bed.cohesion + bed.gradient * bed.thickness,
                    top,
                    base,
                    math.radians(bed.friction_angle),
                ]
                for bed, (top, base) in zip(beds, pairwise(stress), strict=True)
            ]
        ]
    )

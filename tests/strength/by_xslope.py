"""xslope's least factor of safety for an embankment, and the time that its search takes.

It runs in a process of its own, in the Python that XSLOPE_PYTHON names or else in this one.
"""

import contextlib
import importlib.util
import json
import os
import subprocess
import sys
import time

NO_XSLOPE = 'xslope is not installed: pip install ".[xslope]", or set XSLOPE_PYTHON'


def python_with_xslope():
    return os.environ.get("XSLOPE_PYTHON") or (importlib.util.find_spec("xslope") and sys.executable)


def xslope_searches(cases):
    """Each case is the arguments of `search`."""
    done = subprocess.run(
        [python_with_xslope(), __file__], input=json.dumps(cases), capture_output=True, text=True, check=True
    )
    return json.loads(done.stdout)


def search(outline, base, strata, method, start=None):
    """From its own grid, or from the circle `start`."""
    from shapely.geometry import Polygon, box
    from xslope.fileio import build_ground_surface_from_polygons
    from xslope.search import circular_search

    (toe, _), (crest, height) = outline
    reach = 4 * (height - base)
    left, right = toe - reach, crest + reach
    ground = Polygon([(left, base), (left, 0), (toe, 0), (crest, height), (right, height), (right, base)])
    polygons, materials, bottom = [], [], base
    for index, (top, unit_weight, cohesion, friction_angle, gradient) in enumerate(strata):
        part = ground.intersection(box(left, bottom, right, top))
        part = max(getattr(part, "geoms", [part]), key=lambda piece: piece.area)
        polygons.append({"polygon": part, "mat_id": index})
        strength = {
            "option": "cp" if gradient else "mc",
            "c": cohesion,
            "phi": friction_angle,
            "cp": gradient,
        }
        materials.append({"name": str(index), "gamma": unit_weight, "r_elev": top, "u": "none", **strength})
        materials[-1] |= {"d": 0, "psi": 0}
        bottom = top
    surface, domain = build_ground_surface_from_polygons(polygons)
    data = {
        name: [] for name in ("dloads", "dloads2", "piezo_line", "piezo_line2", "circles", "reinforce_lines")
    }
    data |= {"gamma_water": 9.81, "tcrack_depth": 0, "tcrack_water": 0, "k_seismic": 0, "max_depth": base}
    data |= {
        "polygons": polygons,
        "materials": materials,
        "ground_surface": surface,
        "domain_polygon": domain,
    }
    # It wants one circle to begin from, even though it then searches its own grid.
    x, z, radius = start or ((toe + crest) / 2, 2 * height, 2 * height - base / 2)
    data["circles"] = [{"Xo": x, "Yo": z, "Depth": z - radius, "R": radius}]
    started = time.process_time()
    with contextlib.redirect_stdout(sys.stderr):
        found = circular_search(data | {"circular": True}, method, seed="circles" if start else "grid")[0][0]
    return found["FS"], time.process_time() - started


if __name__ == "__main__":
    print(json.dumps([search(*case) for case in json.load(sys.stdin)]))

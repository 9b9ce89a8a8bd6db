"""Sites laid out on the ellipsoid by GeographicLib, and taken to each grid and back by GDAL."""

import math

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from pyproj.database import query_crs_info
from pytest import approx
from rasterio import MemoryFile, warp

from mudline import InputError, Upload, map_site, site_files
from mudline.report.site.raster import geotiff
from mudline.studies.site.grid import Grid
from mudline.studies.site.survey import read_survey
from tests.studies.map_files import geojson, outline

ROTTERDAM, BUSAN, NEW_YORK, SINGAPORE = (4.05, 51.95), (128.8, 35.05), (-73.85, 40.6), (103.6, 1.25)
POND = [(0, 0), (1000, 0), (1000, 500), (0, 500)]
"""In metres east and north on the ground."""
AGREE = 0.003


def on_earth(origin, offsets):
    ends = (
        Geodesic.WGS84.Direct(*origin[::-1], math.degrees(math.atan2(east, north)), math.hypot(east, north))
        for east, north in offsets
    )
    return np.array([(end["lon2"], end["lat2"]) for end in ends])


def by_gdal(xy, source, target):
    return np.transpose(warp.transform(f"EPSG:{source}", f"EPSG:{target}", *np.transpose(xy).tolist()))


def in_grid(crs, origin, offsets=POND):
    return by_gdal(on_earth(origin, offsets), 4326, crs).tolist()


def geodesic_area(degrees):
    polygon = Geodesic.WGS84.Polygon()
    for longitude, latitude in degrees:
        polygon.AddPoint(latitude, longitude)
    return abs(polygon.Compute()[2])


def table(header, rows):
    return Upload("table.csv", "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode())


def survey_of(project, boundary, points=None, crs=None):
    return read_survey(project.replace({"site.crs": crs}) if crs else project, boundary, points, None)


def area(survey):
    return Grid.over(survey.rings, None, survey.unit).area.sum()


def codes(survey):
    return [warning.code for warning in survey.warnings if "no points" not in warning]


def cells_by_gdal(content, crs=4326):
    """Each pixel that has a value: its centre in `crs`, and the value."""
    with MemoryFile(content) as file, file.open() as raster:
        values = raster.read(1, masked=True)
        x, y = raster.xy(*np.nonzero(~np.ma.getmaskarray(values)))
        return np.transpose(warp.transform(raster.crs, f"EPSG:{crs}", x, y)), values.compressed()


def offsets_from(origin, degrees):
    lines = (Geodesic.WGS84.Inverse(*origin[::-1], latitude, longitude) for longitude, latitude in degrees)
    bearings, lengths = np.transpose([(math.radians(line["azi1"]), line["s12"]) for line in lines])
    return np.column_stack([lengths * np.sin(bearings), lengths * np.cos(bearings)])


@pytest.mark.parametrize(
    ("crs", "origin", "mapped_in"),
    [
        pytest.param(28992, ROTTERDAM, 28992, id="Dutch grid"),
        pytest.param(5187, BUSAN, 5187, id="Korean grid, northing first"),
        pytest.param(2154, (2.3, 51.03), 2154, id="French grid, where its areas are 0.45 % out"),
        pytest.param(27572, (2.3, 47), 27572, id="old French grid, in grads from Paris"),
        pytest.param(2048, (18.45, -33.9), 2048, id="South African grid, west and south"),
        pytest.param(32631, ROTTERDAM, 32631, id="UTM"),
        pytest.param(32648, (100.5, 13.5), 32648, id="UTM, beyond its zone"),
        pytest.param(3395, ROTTERDAM, 32631, id="Mercator"),
        pytest.param(3395, SINGAPORE, 3395, id="Mercator at the equator"),
        pytest.param(3857, ROTTERDAM, 32631, id="Web Mercator"),
        pytest.param(3857, SINGAPORE, 32648, id="Web Mercator at the equator"),
        pytest.param(2263, NEW_YORK, 2263, id="state plane in US feet"),
        pytest.param(2273, (-79.9, 32.8), 2273, id="state plane in international feet"),
        pytest.param(5070, NEW_YORK, 32618, id="equal-area grid"),
        pytest.param(4326, (179.995, -16.8), 32760, id="degrees across the 180th meridian"),
    ],
)
def test_a_site_is_measured_on_the_ground_and_gdal_puts_it_there(slurry, crs, origin, mapped_in):
    def thickness(offsets):
        return 2 + np.dot(offsets, [0.001, 0.002])

    holes = [(-100, -100), (1100, -100), (1100, 600), (-100, 600)]
    points = table("x,y,fills.0.thickness", np.column_stack([in_grid(crs, origin, holes), thickness(holes)]))
    project = slurry.replace({"site": {"crs": f"EPSG:{crs}", "cell": 100}, "analysis.accuracy": 5})
    site = map_site(project, boundary=table("x,y", in_grid(crs, origin)), points=points)

    answer, ground = site.to_dict(), geodesic_area(on_earth(origin, POND))
    assert answer["crs"] == f"EPSG:{mapped_in}"
    assert answer["area"] == approx(ground, rel=1e-4)
    assert answer["placed"]["volume"] == approx(ground * thickness((500, 250)), rel=AGREE)
    assert np.median(site.grid.slope(site.placed[:, 0])) == approx(math.hypot(0.001, 0.002), rel=0.001)

    degrees, values = cells_by_gdal(site_files(site)["maps/placed_fill_0.tif"])
    offsets = offsets_from(origin, degrees)
    assert len(values) == answer["columns"]
    assert values == approx(thickness(offsets), abs=0.002)  # which a shift of 1 m would miss
    assert np.median(np.hypot(*np.diff(offsets, axis=0).T)) == approx(100, rel=0.001)


def test_a_box_in_mercator_is_smaller_on_the_ground(slurry):
    box = np.array(POND) + by_gdal([ROTTERDAM], 4326, 3395)
    survey = survey_of(slurry, outline(box.tolist(), crs="EPSG:3395"))
    assert area(survey) == approx(geodesic_area(by_gdal(box, 3395, 4326)), rel=1e-4)
    assert area(survey) < 200_000
    assert codes(survey) == ["converted", "converted"]


@pytest.mark.parametrize(("crs", "origin"), [(28992, ROTTERDAM), (27700, (0.7, 51.45)), (2263, NEW_YORK)])
def test_a_geojson_in_degrees_goes_with_boreholes_in_a_national_grid(slurry, crs, origin):
    corners, degrees = np.array(in_grid(crs, origin)), on_earth(origin, POND)
    points = table("x,y,bed level", [(*corners[0], 1), (*corners[2], 2)])
    survey = survey_of(slurry, outline(degrees.tolist()), points, f"EPSG:{crs}")
    assert survey.crs == crs and survey.rings[0] == approx(corners, abs=0.01)
    assert area(survey) == approx(geodesic_area(degrees), rel=1e-4)
    assert "longitude and latitude" in survey.warnings[0] and "good to about" in survey.warnings[0]


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize(
    ("crs", "header"), [(4326, "lon,lat"), (4326, "x,y"), (4326, None), (28992, "x,y"), (32631, "x,y")]
)
def test_points_are_placed_whichever_of_the_sites_systems_they_are_in(slurry, crs, header, count):
    places = in_grid(crs, ROTTERDAM)[:count]
    if header:
        points = table(f"{header},bed", [(*place, 1) for place in places])
    else:
        points = geojson(*(("Point", place, {"bed": 1}) for place in places))
    survey = survey_of(slurry, outline(in_grid(32631, ROTTERDAM), crs="EPSG:32631"), points, "EPSG:28992")
    assert survey.crs == 28992
    assert survey.points == approx(np.array(in_grid(28992, ROTTERDAM)[:count]), abs=0.01)


@pytest.mark.parametrize(
    ("header", "factor"), [("x,y", 1), ("Easting (ft),Northing (ft)", 1), ("x (m),y (m)", 1200 / 3937)]
)
def test_x_and_y_are_in_the_grids_own_feet_unless_they_say_otherwise(slurry, header, factor):
    corners = np.array(in_grid(2263, NEW_YORK))
    points = table(f"{header},bed level (ft)", [(*corners[0] * factor, -10)])
    project = slurry.replace({"site": {"crs": "EPSG:2263", "cell": 500}})
    site = map_site(project, boundary=table(header, corners * factor), points=points)
    assert site.survey.rings[0] == approx(corners, abs=1e-3)  # the other foot would be 2 ft out
    assert site.survey.points[0] == approx(corners[0], abs=1e-3)
    assert site.inputs["analysis.ground_level"] == approx(-3.048)
    assert site.to_dict()["xy_unit"] == "US survey foot" and "unit" in codes(site.survey)
    assert site_files(site)["columns.csv"].startswith("x (ft),y (ft),area (m2)")


def test_feet_on_a_grid_of_your_own_become_metres(slurry):
    survey = survey_of(slurry, table("x (ft),y (ft)", POND), crs="local")
    assert area(survey) == approx(500_000 * 0.3048**2)
    assert codes(survey) == ["unit"]


@pytest.mark.parametrize("in_file", [False, True])
@pytest.mark.parametrize(
    ("code", "message"),
    [
        (15187, "not a coordinate system"),
        (5193, "no map grid: it is .*, a Vertical CRS"),
        (4978, "no map grid: .*Geocentric"),
        (32600, "cannot place"),  # all the UTM zones as one
    ],
)
def test_a_code_that_is_no_grid_is_refused(slurry, code, message, in_file):
    name = f"EPSG:{code}"
    with pytest.raises(InputError, match=message) as caught:
        survey_of(slurry, outline(POND, crs=name if in_file else None), crs=None if in_file else name)
    assert (caught.value.file, caught.value.key) == (
        ("site.geojson", "crs") if in_file else (None, "site.crs")
    )


@pytest.mark.parametrize(
    "name", ["EPSG:28992+5709", "urn:ogc:def:crs,crs:EPSG::28992,crs:EPSG::5709", "7415"]
)
def test_a_code_for_heights_is_not_taken_for_the_grid(slurry, name):
    assert survey_of(slurry, outline(in_grid(28992, ROTTERDAM), crs=name)).crs == 28992


def test_a_grid_named_by_the_points_serves_for_the_boundary(slurry):
    corners = in_grid(5187, BUSAN)
    points = geojson(("Point", corners[0], {"bed": 1}), crs="EPSG:5187")
    assert survey_of(slurry, outline(corners), points).crs == 5187


def test_degrees_with_no_grid_are_mapped_in_their_utm_zone(slurry):
    survey = survey_of(slurry, outline(on_earth(BUSAN, POND).tolist()))
    assert survey.crs == 32652 and survey.rings[0][0] == approx([481760.765, 3878606.179], abs=2e-3)


def test_degrees_on_an_old_datum_are_shifted(slurry):
    corners = in_grid(4162, BUSAN)
    assert np.hypot(*offsets_from(BUSAN, corners[:1])[0]) > 300
    for boundary, crs in (
        (outline(corners, crs="EPSG:4162"), None),
        (table("lon,lat", corners), "EPSG:4162"),
    ):
        survey = survey_of(slurry, boundary, crs=crs)
        assert survey.rings[0] == approx(np.array(in_grid(32652, BUSAN)), abs=0.05)


def test_a_datum_with_no_known_shift_is_pointed_out(slurry):
    assert codes(survey_of(slurry, outline(on_earth(BUSAN, POND).tolist(), crs="EPSG:4004"))) == [
        "unknown-datum"
    ]


def test_a_site_far_from_its_grids_area_is_questioned(slurry):
    survey = survey_of(slurry, outline(POND), crs="EPSG:5187")
    assert codes(survey) == ["outside-grid"] and "km outside the area of EPSG:5187" in survey.warnings[0]
    assert area(survey) == approx(500_000, rel=AGREE)


@pytest.mark.parametrize(
    ("boundary", "points", "crs", "message"),
    [
        (outline(in_grid(4326, BUSAN)), None, "EPSG:32632", "outside the area of EPSG:32632"),
        (outline([xy[::-1] for xy in in_grid(32652, BUSAN)]), None, "EPSG:32652", "easting or longitude"),
        (outline([xy[::-1] for xy in in_grid(4326, ROTTERDAM)]), None, "EPSG:28992", "longitude comes first"),
        (
            outline([xy[::-1] for xy in in_grid(4326, BUSAN)]),
            None,
            None,
            "should be in longitude and latitude",
        ),
        (outline(in_grid(4326, BUSAN), crs="EPSG:5187"), None, None, "seems to be in degrees"),
        (outline(POND), table("lon,lat,bed", [(*BUSAN, 1)]), None, "a grid of its own"),
        (outline(in_grid(4326, BUSAN)), table("x,y,bed", [(186e3, 270e3, 1)]), None, "as site.crs"),
        (table("lon,lat", [(128.8, 35), (128.9, 35), (18.9, 35.1)]), None, None, "more than 200 km"),
        (outline([[9e8, 9e8], [9e8, 8e8], [8e8, 9e8]]), None, "EPSG:32652", "should be in EPSG:32652"),
    ],
)
def test_coordinates_that_cannot_be_right_are_refused(slurry, boundary, points, crs, message):
    with pytest.raises(InputError, match=message):
        survey_of(slurry, boundary, points, crs)


@pytest.mark.long
def test_every_grid_that_both_libraries_know(slurry):
    errors, shifts, refused = {}, {}, {}
    for grid in query_crs_info("EPSG", "PROJECTED_CRS"):
        west, south, east, north = grid.area_of_use.bounds
        origin = ((west + (east - west) % 360 / 2 + 180) % 360 - 180, (south + north) / 2)
        try:
            corners = in_grid(grid.code, origin)
            degrees = by_gdal(corners, grid.code, 4326)
        except Exception:  # GDAL's errors have no public base; it lacks the code, or its projection
            continue
        try:
            survey = survey_of(slurry, outline(corners, crs=f"EPSG:{grid.code}"))
        except InputError as error:
            refused[grid.code] = error
            continue
        cells = Grid.over(survey.rings, 100, survey.unit)
        places, weights = cells_by_gdal(geotiff(cells, cells.area, survey.crs), grid.code)
        errors[grid.code] = abs(cells.area.sum() / geodesic_area(degrees) - 1)
        shift = np.average(places, 0, weights) - np.mean(corners, axis=0)
        shifts[grid.code] = np.hypot(*shift) / math.dist(*corners[:2])
    worst = max(errors, key=errors.get)
    print(f"{len(errors)} grids: areas within {100 * errors[worst]:.3f} %, the worst in EPSG:{worst}")
    assert len(errors) > 4000 and refused == {}
    assert {code: error for code, error in errors.items() if not error < AGREE} == {}
    assert {code: shift for code, shift in shifts.items() if not shift < 0.025} == {}  # a quarter of a cell

"""Warnings about a pond as a whole. `shares` is each column's share of its area."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array
from mudline.common.messages import Level, Notice
from mudline.project.embankments import pressure_at, thickness_at
from mudline.project.project import Project
from mudline.project.site import Site
from mudline.studies.site.columns import Answers, Grade

_FAR_BEYOND = 0.5  # of the area
_OVER = 0.01  # m, so that filling to the crest itself passes


def beyond_the_points(shares: Array, beyond: NDArray[np.bool_]) -> Iterator[Notice]:
    if (share := shares[beyond].sum()) > _FAR_BEYOND:
        yield Notice(
            "extrapolated",
            f"{100 * share:.0f} % of the pond is outside the points' outline, and takes its nearest value.",
        )


def beside_the_site(project: Project, places: Mapping[str, Array]) -> Iterator[Notice]:
    """A load in another grid or unit than the site's would act nowhere."""
    for index, load in enumerate(project.loads):
        if not (
            load.is_wide or np.any(thickness_at(load, *places.values()) + pressure_at(load, *places.values()))
        ):
            yield Notice(
                "beside-the-loads",
                f"No column stands under loads.{index}, so the maps miss most of its settlement. Give its "
                "position in the site's grid, where a bare number is in m, or make site.cell smaller.",
                level=Level.SERIOUS,
            )


def about_filling(
    site: Site, levels: Collection[int], shares: Array, paths: Collection[str], found: Answers
) -> Iterator[Notice]:
    for number in levels:
        fill = f"fills.{number}"
        if f"{fill}.thickness" in paths or f"{fill}.dry_mass" in paths:
            yield Notice(
                "not-used", f"{fill} is filled to a level, so the points' amounts for it are not used."
            )
        if share := shares[found.placed[:, number] == 0].sum():
            yield Notice("level-reached", f"{_of_pond(share)} is above the level of {fill}, and gets none.")
    if over := _over_crest(site, shares, np.fmax.reduce(found.results["surface"], axis=1)):
        yield Notice("pond-full", f"As planned, {over}.")


def about_grade(site: Site, shares: Array, grade: Grade, found: Answers) -> Iterator[Notice]:
    fill, is_empty = f"fills.{grade.fill}", found.grade_height == 0
    if share := shares[is_empty].sum():
        yield Notice(
            "level-reached",
            f"{_of_pond(share)} ends above grade even without {fill}. The volume to "
            "reach grade keeps the earlier fills there, and takes nothing off.",
        )
    if over := _over_crest(site, shares, np.where(is_empty, np.nan, found.grade_top)):
        yield Notice(
            "pond-full",
            f"With enough of {fill} to reach grade, {over}. Raise the crest, or add a later fill.",
        )


def _over_crest(site: Site, shares: Array, tops: Array) -> str | None:
    if site.crest is None or not (share := shares[tops > site.crest + _OVER].sum()):
        return None
    return f"{_of_pond(share)} stands above the crest, {site.crest:g} m, at up to {np.nanmax(tops):.2f} m"


def _of_pond(share: float) -> str:
    return f"{100 * share:.3g} % of the pond"

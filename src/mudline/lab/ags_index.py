"""The index tests that an AGS file has for a specimen."""

from bisect import bisect_left, bisect_right

from mudline.common.messages import Notice
from mudline.lab.ags import Groups, Record
from mudline.lab.ags_values import density, depth_of, length, location, number, positive
from mudline.lab.index_tests import IndexTests

GROUPS = ("LLPL", "LNMC", "LPDN", "CLSS", "GRAG", "GEOL")

_LIMITS = frozenset({"LLPL_LL", "LLPL_PL", "CLSS_LL", "CLSS_PL"})
_NEARBY = 0.505  # m
_MOST_NEARBY = 200
_WETTEST = 2.5  # times a liquid limit: a wetter specimen is not the soil that was tested for it


class Samples:
    """A file's index tests and strata, by borehole and depth."""

    def __init__(self, groups: Groups) -> None:
        self._tests: dict[str, list[tuple[float, Record]]] = {}
        self._strata: dict[str, list[Record]] = {}
        for record in (record for group in GROUPS[:-1] for record in groups[group]):
            if abs(top := number(record, "SAMP_TOP")) < 1e6:
                self._tests.setdefault(location(record), []).append((top, record))
        for tests in self._tests.values():
            tests.sort(key=lambda test: test[0])
        for record in groups["GEOL"]:
            self._strata.setdefault(location(record), []).append(record)

    def index(self, general: Record, warnings: list[Notice]) -> IndexTests:
        """The specimen's own values, then its sample's. Limits may come from close by in the same stratum."""
        top, reference = number(general, "SAMP_TOP"), general.values.get("SAMP_REF")
        nearby = self._nearby(general, top)
        same = [record for depth, record in nearby if abs(depth - top) < 0.005]
        same.sort(key=lambda record: record.values.get("SAMP_REF") != reference)
        water = positive([general, *same], ("CONG_MCI", "LNMC_MC", "CLSS_NMC"), warnings)
        limits = [record for record in same if _LIMITS & record.values.keys()][:1]
        limits = limits or self._borrowed_limits(general, [record for _, record in nearby], water, warnings)
        particle = (
            density(r, h, warnings) for r in (general, *same) for h in ("CONG_PDEN", "LPDN_PDEN", "CLSS_PD")
        )
        specific_gravity = next(filter(None, particle), None)
        if (saturation := number(general, "CONG_SATR")) > 110:
            doubt = f"Saturation is {saturation:g} %, so the particle density and void ratios are doubtful."
            warnings.append(Notice("saturation", doubt))
        return IndexTests(
            liquid_limit=positive(limits, ("LLPL_LL", "CLSS_LL"), warnings),
            plastic_limit=positive(limits, ("LLPL_PL", "CLSS_PL"), warnings),
            non_plastic=any(r.values.get(h, "").upper() == "NP" for r in limits for h in _LIMITS),
            water_content=water,
            specific_gravity=specific_gravity,
            bulk_density=density(general, "CONG_BDEN", warnings),
            clay=positive(same, ("GRAG_CLAY",), warnings),
        )

    def description(self, general: Record) -> str:
        stratum = self._stratum(general)
        return general.values.get("SPEC_DESC") or (stratum.values.get("GEOL_DESC", "") if stratum else "")

    def _nearby(self, general: Record, top: float) -> list[tuple[float, Record]]:
        """The nearest first."""
        tests = self._tests.get(location(general), []) if top == top else []
        low = bisect_left(tests, top - _NEARBY, key=lambda test: test[0])
        high = bisect_right(tests, top + _NEARBY, key=lambda test: test[0])
        return sorted(
            tests[low : min(high, low + _MOST_NEARBY)],
            key=lambda test: (round(abs(test[0] - top), 3), -test[0]),
        )

    def _stratum(self, record: Record) -> Record | None:
        depth = depth_of(record)
        strata = self._strata.get(location(record), [])[:_MOST_NEARBY]
        return next(
            (each for each in strata if length(each, "GEOL_TOP") <= depth < length(each, "GEOL_BASE")), None
        )

    def _borrowed_limits(
        self, general: Record, nearby: list[Record], water: float | None, warnings: list[Notice]
    ) -> list[Record]:
        for other in (record for record in nearby if _LIMITS & record.values.keys()):
            liquid_limit = positive([other], ("LLPL_LL", "CLSS_LL"), [])
            is_alike = not (water and liquid_limit and water > _WETTEST * liquid_limit)
            if is_alike and self._stratum(other) is self._stratum(general):
                note = f"Its Atterberg limits are those of the sample at {other.values['SAMP_TOP']} m."
                warnings.append(Notice("borrowed", note))
                return [other]
        return []

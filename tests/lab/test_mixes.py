"""One known test in seeded mixes of shapes, with decoy columns. It is read rightly or refused."""

import random
from collections import Counter

import numpy as np
import pytest
from pytest import approx

from mudline.common.errors import InputError
from mudline.lab import read_fall_cone, read_oedometer, read_readings, read_triaxial, reduce_oedometer
from tests.lab.specimens import CC, CR, E0, H0, LOADS, SETTLEMENT, STRAIN, E, logged, spelt, table, workbook
from tests.lab.specimens import MINUTES as T
from tests.lab.test_cone_tables import H, W
from tests.lab.test_plate_tables import DATES, DAYS, MM, STEPS
from tests.lab.test_triaxial_tables import EA3, EACH, S3, Q

ENCODINGS = {"ko": "cp949", "zh": "gbk", "ja": "cp932", "de": "cp1252", "fr": "cp1252", "en": "utf-8"}
# For each thing, its names in English, and then in German, French, Korean, Chinese and Japanese.
_NAMES = """
stress: Stress|Applied pressure|Load|Vertical stress|σv
  Spannung|Auflast; Contrainte verticale; 압력|하중; 压力|荷载; 圧密圧力|荷重
effective: Effective stress|Eff. vert. stress|σ'v
  Effektive Spannung; Contrainte effective; 유효응력; 有效应力; 有効応力
total: Total stress|Axial stress
  Gesamtspannung; Contrainte totale; 전응력; 总应力; 全応力
back: Back pressure|Pore pressure
  Gegendruck; Contre-pression; 배압; 反压; 背圧
mean: Average pressure|Mean stress
  Mittlere Spannung; Contrainte moyenne; 평균압력; 平均压力; 平均圧密圧力
rise: Stress increment|Change in pressure
  Spannungszuwachs; Incrément de contrainte; 압력증분; 压力增量; 圧力増分
e: Void ratio|e|Final voids ratio
  Porenzahl; Indice des vides; 간극비; 孔隙比; 間隙比
mean e: Average void ratio|e mean
  Mittlere Porenzahl; Indice des vides moyen; 평균간극비; 平均孔隙比; 平均間隙比
strain: Strain|Axial strain|εv
  Stauchung; Déformation relative; 변형률; 应变; ひずみ
natural: Natural strain|True strain
  Natürliche Dehnung; Déformation naturelle; 자연변형률; 自然应变; 自然ひずみ
settlement: Settlement|Deformation|Cum. compression|ΔH
  Setzung; Tassement; 침하량; 沉降量; 沈下量
raw: Uncorrected deformation|Raw displacement
  Setzung unkorrigiert; Tassement brut; 보정전 침하량; 未修正变形量; 補正前沈下量
step: Incremental settlement|Settlement per stage
  Setzungszuwachs; Tassement partiel; 금회침하량; 本次沉降; 今回沈下量
height: Height|Specimen height
  Probenhöhe; Hauteur; 시료높이; 试样高度; 供試体高さ
dial: Dial reading|Gauge reading
  Messuhr; Comparateur; 다이얼 읽음값; 百分表读数; 変位計の読み
number: Increment|Stage|Step no.
  Laststufe; Palier; 단계; 级数; 載荷段階
time: Time|Elapsed time
  Zeit; Temps; 경과시간; 时间; 経過時間
H0: Initial height|H0|Specimen height
  Anfangshöhe; Hauteur initiale; 초기높이; 初始高度; 初期高さ
e0: Initial void ratio|e0
  Anfangsporenzahl; Indice des vides initial; 초기간극비; 初始孔隙比; 初期間隙比
cell: Cell pressure|Confining stress|σ3
  Zelldruck; Pression cellulaire; 구속압; 围压; セル圧
axial: Axial strain|εa
  Axialdehnung; Déformation axiale; 축변형률; 轴向应变; 軸ひずみ
deviator: Deviator stress|q|σ1-σ3
  Deviatorspannung; Déviateur; 축차응력; 偏应力; 軸差応力
date: Date|Survey date
  Datum; Date; 계측일; 日期; 測定日
plate: Plate|Point|Ref|Whereabouts
  Pegel; Repère; 측점; 测点; 測点
w: Water content|Moisture content|w
  Wassergehalt; Teneur en eau; 함수비; 含水率; 含水比
h: Penetration|Cone penetration
  Eindringtiefe; Enfoncement; 관입량; 入土深度; 貫入量
"""
NAMES = {
    what: dict(zip(("en", "de", "fr", "ko", "zh", "ja"), names.split("; "), strict=True))
    for what, names in (line.split(": ") for line in _NAMES.strip().replace("\n  ", "; ").split("\n"))
}
STRESS_UNITS = {"kPa": 1, "kN/m2": 1, "MPa": 1000, "tsf": 95.7605, "kgf/cm2": 98.0665, "psf": 0.0478803}
LENGTH_UNITS = {"mm": 1, "cm": 10, "in": 25.4}


class Sheet:
    """Columns and constants, and the chance by which they are headed and laid out."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.language = self.chance.choice([*ENCODINGS, "en", "en", "en"])
        self.columns, self.constants, self.titles = [], [], []
        self.doubt = None  # the one refusal that the file deserves
        self.stress_unit = self.pick(STRESS_UNITS)
        self.length_unit = self.pick(LENGTH_UNITS)

    def pick(self, choices):
        return self.chance.choice(list(choices))

    def maybe(self, share=0.35):
        return self.chance.random() < share

    def name(self, what):
        return self.pick(NAMES[what][self.language].split("|")) if what in NAMES else what

    def add(self, what, unit, values):
        self.columns.append((self.name(what), unit, list(values)))

    def add_stress(self, what, values):
        self.add(what, self.stress_unit, values / STRESS_UNITS[self.stress_unit])

    def add_length(self, what, values):
        self.add(what, self.length_unit, values / LENGTH_UNITS[self.length_unit])

    def file(self, may_shuffle=False):
        count = len(self.columns[0][2])
        if self.maybe():
            self.add("Temp", "degC", [float(self.chance.randint(19, 22)) for _ in range(count)])
        if self.maybe():
            self.add("Remarks", "", [self.pick(["", "", "ok", "checked"]) for _ in range(count)])
        self.chance.shuffle(self.columns)
        rows = [list(row) for row in zip(*(values for _, _, values in self.columns), strict=True)]
        self.is_shuffled = may_shuffle and self.maybe()
        if self.is_shuffled:
            self.chance.shuffle(rows)
        style = self.pick(["{} ({})", "{} [{}]", "{}_{}", "{}, {}", "under"])
        names = [
            name if style == "under" or not unit else style.format(name, unit)
            for name, unit, _ in self.columns
        ]
        rows = [names, *([[unit for _, unit, _ in self.columns]] if style == "under" else []), *rows]
        if self.maybe(0.2):
            rows = [list(row) for row in zip(*rows, strict=True)]
        if self.maybe():
            rows.insert(self.chance.randrange(2, len(rows) + 1), [])
        stated = [
            self.pick([[f"{n}: {v} {u}"], [n, v, u], [f"{n} ({u})" if u else n, v]])
            for n, v, u in self.constants
        ]
        rows = [
            *([["Harbour works"], ["Job", "J-114"], []] if self.maybe() else []),
            *self.titles,
            *stated,
            *rows,
        ]
        return workbook(Results=rows) if self.maybe(0.1) else self._text(rows)

    def _text(self, rows):
        separator = self.pick(",;\t")
        mark = "," if separator != "," and self.maybe() else "."

        def cell(value):
            text = spelt(value).replace(".", mark) if isinstance(value, float) else spelt(value)
            return f'"{text}"' if separator in text else text

        lines = [separator.join(map(cell, row)) for row in rows]
        return table(
            *lines,
            encoding=self.pick([ENCODINGS[self.language], "utf-8-sig", "utf-16"])
            if self._fits(lines)
            else "utf-8",
        )

    def _fits(self, lines):
        return "".join(lines).encode(ENCODINGS[self.language], "replace").count(b"?") == 0


def oedometer(sheet):
    is_logged, stress, settlement = sheet.maybe(0.25), LOADS, SETTLEMENT
    numbers, steps = np.arange(1, 11), np.diff(SETTLEMENT, prepend=0)
    if is_logged:
        stress, settlement = (
            LOADS.repeat(len(T)),
            np.concatenate([own for _, own in logged(C_alpha=0.002, loads=slice(10))]),
        )
        numbers = numbers.repeat(len(T))
        sheet.add("time", "min", np.tile(T, 10))
    before, strain = np.append(0, LOADS[:-1]), settlement / H0
    how = sheet.pick(["plain", "plain", "effective", "back", "range"])
    if how == "range" and not is_logged:
        sheet.add("stress", "kPa", [f"{a:g} - {b:g}" for a, b in zip(before, LOADS, strict=True)])
    elif how in ("effective", "back"):
        sheet.add_stress("total", stress + 300)
        sheet.add_stress(how, stress if how == "effective" else 0 * stress + 300)
    else:
        sheet.add_stress("stress", stress)
    states = [
        "e",
        "strain",
        "natural",
        "settlement",
        *(["height", "dial"] if is_logged else ["height", "step"]),
    ]
    for state in sheet.chance.sample(states, sheet.pick([1, 1, 2])):
        if state == "e":
            sheet.add("e", "", E0 - (1 + E0) * strain)
        elif state in ("strain", "natural"):
            sheet.add(state, "%", 100 * (strain if state == "strain" else -np.log(1 - strain)))
        elif state == "dial":
            sheet.add("dial", "div", 5000 - settlement / 0.002)
            sheet.constants.append(("Least count", 0.002, "mm"))
        else:
            sheet.add_length(
                state, {"settlement": settlement, "height": H0 - settlement, "step": steps}[state]
            )
    if not is_logged:
        for decoy, values in (("mean", (LOADS + before) / 2), ("rise", LOADS - before)):
            if sheet.maybe():
                sheet.add_stress(decoy, values)
        if sheet.maybe():
            sheet.add("mean e", "", E + steps / H0 * (1 + E0) / 2)
    if sheet.maybe():
        sheet.add_length("raw", settlement + 0.02 * np.sqrt(stress))
    if is_numbered := sheet.maybe():
        sheet.add("number", "", numbers.tolist())
    sheet.constants += [(sheet.name("H0"), 20.0, "mm"), (sheet.name("e0"), 1.9, "")]
    file = sheet.file(may_shuffle=is_numbered or sheet.maybe())
    sheet.doubt = "order" if sheet.is_shuffled and not is_numbered else None
    found = reduce_oedometer(read_oedometer(file).only())
    assert (found.test.stress, found.test.strain) == (
        approx(LOADS, rel=0.005),
        approx(100 * STRAIN, abs=0.02),
    )
    assert (found.Cc, found.Cr) == approx((CC, CR), rel=0.01)
    assert not is_logged or found.cv[4:8] == approx(0.004, rel=0.06)


def triaxial(sheet):
    confining, q = S3, Q
    sheet.add("axial", "%", EA3)
    water = sheet.pick([0, 300])
    sheet.add_stress("cell", confining + water)
    if water and sheet.maybe():
        sheet.constants.append((sheet.name("back"), 300.0, "kPa"))
    elif water:
        sheet.add_stress("back", 0 * q + water)
    how = sheet.pick(["deviator", "deviator", "MIT", "major", "ratio"])
    if how == "deviator":
        sheet.add_stress("deviator", q)
    if how == "MIT":
        sheet.add_stress("q", q / 2)
    if how == "MIT" or sheet.maybe():
        sheet.add_stress("p'", confining + q / (2 if how == "MIT" else 3))
    if how == "major" or sheet.maybe():
        sheet.add_stress("σ1", confining + water + q)
    if how == "ratio" or sheet.maybe():
        sheet.add("σ1'/σ3'", "", 1 + q / confining)
    tests = read_triaxial(sheet.file()).tests
    assert [test.confining for test in tests] == approx([50, 100, 200], rel=0.002)
    assert np.array([test.deviator for test in tests]) == approx(EACH, abs=0.2)


def plates(sheet):
    count = sheet.pick([1, 2, 3])
    scale = np.arange(1, count + 1).repeat(8)
    if sheet.maybe(0.5):
        spelling = sheet.pick(["%Y-%m-%d", "%d/%m/%Y", "%d %b %Y", "%m/%d/%Y"])
        sheet.add("date", "", [f"{date:{spelling}}" for date in DATES * count])
    else:
        sheet.add("time", "days", np.tile(DAYS, count).astype(float))
    if count > 1 or sheet.maybe():
        sheet.add("plate", "", [f"SP{n}" for n in scale])
    kinds = sheet.pick([["settlement"], ["step"], ["settlement", "step"], ["settlement", "raw"]])
    for kind in kinds:
        values = {"settlement": MM, "step": STEPS, "raw": MM + DAYS}[kind]
        sheet.add_length(kind, scale * np.tile(values, count))
    found = sorted(read_readings(sheet.file(may_shuffle=True)).tests, key=lambda plate: plate.name)
    assert np.array([plate.values for plate in found]) == approx(np.outer(scale[::8], MM) / 1000, rel=1e-3)
    assert np.array([plate.time for plate in found]) == approx(np.tile(DAYS, (count, 1)))


def cone(sheet):
    is_light, count = sheet.maybe(), sheet.pick([1, 2])
    sheet.titles = [["Cone: 60 g / 60°"]] if is_light and sheet.maybe(0.8) else []
    sheet.doubt = "ambiguous" if is_light and not sheet.titles else None
    sheet.add("w", "%", np.concatenate([W + 3.5 * n for n in range(count)]))
    sheet.add_length("h", np.tile(H / (2 if is_light else 1), count))
    if count > 1:
        sheet.add(sheet.pick(["Borehole", "Sample", "Provenance"]), "", ["BH1"] * 4 + ["BH2"] * 4)
    found = sorted(read_fall_cone(sheet.file(may_shuffle=True)).tests, key=lambda series: series.name)
    limits = [
        np.interp(10 if each.cone == "60g" else 20, np.sort(each.penetration_mm), np.sort(each.water_content))
        for each in found
    ]
    assert limits == approx([62, 65.5][:count], abs=0.05)


@pytest.mark.parametrize("trials", [120, pytest.param(3000, marks=pytest.mark.long)])
@pytest.mark.parametrize("kind", [oedometer, triaxial, plates, cone])
def test_right_or_refused(kind, trials):
    refusals = Counter()
    for seed in range(trials):
        sheet = Sheet(seed)
        try:
            kind(sheet)
        except InputError as error:
            assert error.code == sheet.doubt, (seed, str(error))
            refusals[error.code] += 1
        except AssertionError as error:
            raise AssertionError(f"seed {seed} is misread") from error
    print(kind.__name__, trials, dict(refusals))

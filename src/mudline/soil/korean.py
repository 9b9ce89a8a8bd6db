"""Korean marine clays: the figures of Tables 2 and 3 of Jun & Kwon (2020), in kPa and m/day.

Each specimen's e = A·σ′^B and k = C·e^D were back-analysed from two to four centrifuge tests.
"""

from dataclasses import dataclass

SOURCE = "Jun & Kwon (2020)"
SPECIFIC_GRAVITY = {"busan": 2.718, "gwangyang": 2.718, "incheon": 2.703}
"""Each region's mean."""


@dataclass(frozen=True)
class Specimen:
    name: str
    group: str
    liquid_limit: float
    plasticity_index: float
    gravity: tuple[float, float]
    """The least and greatest acceleration of its tests, in g."""
    void_ratio: tuple[float, float]
    """Its tests' initial void ratios."""
    height: tuple[float, float]
    """Its tests' initial heights, in mm."""
    A: float
    B: float
    C: float
    D: float

    @property
    def specific_gravity(self) -> float:
        return SPECIFIC_GRAVITY[self.group.split("-")[0]]

    @property
    def largest_stress(self) -> float:
        """No test passed this: the buoyant weight of the tallest, densest sample at the highest g."""
        solids = self.height[1] / 1000 / (1 + self.void_ratio[0])
        return (self.specific_gravity - 1) * 9.81 * self.gravity[1] * solids


@dataclass(frozen=True)
class Group:
    """The paper's representative laws for one region and range of liquid limit."""

    name: str
    liquid_limit: tuple[float, float]
    A: float
    B: float
    C: float
    D: float

    @property
    def specimens(self) -> tuple[Specimen, ...]:
        return tuple(specimen for specimen in SPECIMENS if specimen.group == self.name)


GROUPS = (
    Group("busan-low", (40, 60), 3.1, -0.19, 9e-6, 5.5),
    Group("busan-high", (60, 80), 4.3, -0.20, 6e-6, 4.5),
    Group("gwangyang-low", (40, 60), 2.9, -0.18, 9e-6, 6.0),
    Group("gwangyang-high", (60, 80), 3.9, -0.20, 8e-6, 4.5),
    Group("incheon-low", (20, 30), 1.7, -0.15, 1e-4, 5.5),
    Group("incheon-high", (30, 40), 2.2, -0.17, 5e-5, 5.5),
)

SPECIMENS = (
    Specimen("bs-a", "busan-low", 47.2, 20.5, (20, 30), (4.08, 6.80), (75, 200), 3.44, -0.241, 1.42e-5, 5.22),
    Specimen(
        "bs-b", "busan-low", 40.1, 16.6, (30, 30), (4.07, 6.78), (100, 200), 2.85, -0.121, 1.17e-6, 8.22
    ),
    Specimen(
        "bs-c", "busan-low", 55.1, 27.3, (40, 40), (5.42, 6.78), (100, 100), 3.49, -0.207, 1.74e-5, 4.06
    ),
    Specimen(
        "bs-d", "busan-low", 53.8, 31.0, (50, 60), (4.07, 5.43), (100, 150), 2.32, -0.171, 1.13e-5, 5.17
    ),
    Specimen(
        "bs-e", "busan-low", 54.4, 29.5, (50, 60), (4.34, 5.42), (150, 200), 2.84, -0.175, 6.39e-6, 6.33
    ),
    Specimen(
        "bs-f", "busan-low", 53.2, 24.8, (30, 40), (4.06, 5.41), (100, 100), 2.84, -0.187, 9.91e-6, 5.34
    ),
    Specimen(
        "bs-g", "busan-high", 65.6, 33.9, (30, 40), (5.42, 6.78), (100, 100), 4.20, -0.174, 9.30e-6, 4.01
    ),
    Specimen(
        "bs-i", "busan-high", 69.6, 37.9, (50, 60), (4.08, 5.44), (120, 220), 4.33, -0.222, 3.58e-6, 5.38
    ),
    Specimen(
        "bs-j", "busan-high", 74.0, 39.4, (30, 40), (4.10, 5.46), (100, 200), 4.16, -0.254, 1.03e-6, 6.03
    ),
    Specimen(
        "bs-k", "busan-high", 94.3, 55.0, (30, 50), (5.44, 10.88), (100, 200), 4.58, -0.180, 1.68e-5, 3.56
    ),
    Specimen(
        "gy-a", "gwangyang-low", 45.9, 24.0, (30, 40), (4.08, 5.43), (100, 100), 2.97, -0.197, 2.67e-6, 5.52
    ),
    Specimen(
        "gy-b", "gwangyang-low", 44.9, 28.0, (30, 40), (4.12, 5.49), (100, 100), 2.66, -0.176, 8.88e-6, 6.17
    ),
    Specimen(
        "gy-c", "gwangyang-low", 44.1, 21.0, (30, 40), (4.07, 5.42), (100, 100), 2.81, -0.175, 5.32e-6, 5.26
    ),
    Specimen(
        "gy-d", "gwangyang-low", 44.0, 25.5, (30, 40), (4.11, 5.48), (100, 100), 3.03, -0.244, 9.72e-6, 6.10
    ),
    Specimen(
        "gy-e", "gwangyang-low", 33.8, 19.0, (40, 50), (4.05, 8.11), (180, 225), 3.16, -0.174, 4.25e-6, 7.50
    ),
    Specimen(
        "gy-f", "gwangyang-high", 79.3, 50.5, (30, 50), (4.08, 6.80), (100, 200), 3.96, -0.294, 1.69e-5, 4.25
    ),
    Specimen(
        "gy-g", "gwangyang-high", 62.6, 35.1, (30, 40), (4.17, 6.95), (100, 200), 4.62, -0.277, 1.15e-5, 3.75
    ),
    Specimen(
        "gy-i", "gwangyang-high", 82.7, 46.3, (30, 40), (4.07, 5.42), (100, 200), 3.77, -0.179, 8.09e-6, 5.92
    ),
    Specimen(
        "gy-j", "gwangyang-high", 64.5, 35.3, (40, 40), (3.32, 5.45), (100, 125), 3.71, -0.177, 1.26e-5, 3.78
    ),
    Specimen(
        "ic-a", "incheon-low", 25.5, 11.8, (60, 60), (2.71, 4.06), (200, 200), 1.76, -0.150, 1.09e-4, 5.94
    ),
    Specimen(
        "ic-b", "incheon-low", 24.8, 12.4, (50, 50), (2.69, 4.04), (100, 200), 1.50, -0.161, 3.12e-4, 4.46
    ),
    Specimen(
        "ic-c", "incheon-high", 33.8, 16.8, (30, 40), (2.71, 4.34), (100, 200), 2.15, -0.139, 6.69e-5, 4.9
    ),
    Specimen(
        "ic-d", "incheon-high", 38.3, 15.6, (30, 40), (4.05, 5.40), (100, 100), 2.97, -0.197, 2.67e-5, 5.52
    ),
)

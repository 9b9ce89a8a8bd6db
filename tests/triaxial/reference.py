"""The model's bounded response by fine integration in Python, sharing no algorithm with the Fortran."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

ROWS, COLUMNS = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]
SHEAR = np.array([1, 1, 1, 2, 2, 2])


def tensor(components):
    components = np.asarray(components, dtype=float)
    return components[..., [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]


def components(tensor):
    return tensor[..., ROWS, COLUMNS]


def bounded_triaxial(model, confining, age, percent):
    """Deviator and volumetric strain (%), by quadrature over the deviator; at failure both stop changing."""
    deviator = model.strength(confining, age) * (1 - np.linspace(1, 0, 20_001) ** 3)
    compliance = 100 / model.tangent_modulus(deviator, confining, age)
    squeeze = 1 - 2 * model.poisson_ratio(deviator, confining, age)
    axial, volume = cumulative_trapezoid([compliance, compliance * squeeze], deviator, initial=0)
    return np.interp(percent, axial, deviator), np.interp(percent, axial, volume)


def integrate(model, stress, legs, age, days=0.0, steps=4000):
    """The stress at each tenth of each straight leg of strain, by Euler's method, for many paths at once.

    `stress` is (path, 6) and `legs` is (leg, path, 6). Each leg lasts `days`.
    """
    stress, peak, found = tensor(stress), 0, []
    for leg in legs:
        strain = tensor(np.asarray(leg) / SHEAR) / steps
        for step in range(1, steps + 1):
            low, _, high = np.linalg.eigvalsh(stress).T
            now = np.array([high - low, model.stress_level(high - low, low, age)])
            peak = np.maximum(peak, now)
            unloaded = np.all(now < peak * (1 - 1e-9), axis=0)
            E = np.where(
                unloaded, model.unloading_modulus(low, age), model.tangent_modulus(high - low, low, age)
            )
            nu = model.poisson_ratio(high - low, low, age)
            age = age + days / steps
            stress = _within_strength(model, stress + _hooke(E, nu, strain), age)
            if step % (steps // 10) == 0:
                found.append(components(stress))
    return np.array(found)


def _spherical(tensors):
    return np.trace(tensors, axis1=1, axis2=2)[:, None, None] / 3 * np.eye(3)


def _hooke(E, nu, strain):
    volume = _spherical(strain)
    return (E / (1 - 2 * nu))[:, None, None] * volume + (E / (1 + nu))[:, None, None] * (strain - volume)


def _within_strength(model, stress, age):
    """Mohr's circle, shrunk about the mean stress until it touches the envelope."""
    low, middle, high = np.linalg.eigvalsh(stress).T
    mean, phi = (low + middle + high) / 3, np.radians(model.friction_angle(age))
    apex = -model.cohesion(age) / np.tan(phi)
    radius, centre = (high - low) / 2, (high + low) / 2
    needed = np.maximum(radius - (centre - mean) * np.sin(phi), 1e-300)
    scale = np.clip((mean - apex) * np.sin(phi), 0, needed) / needed
    return np.maximum(mean, apex)[:, None, None] * np.eye(3) + scale[:, None, None] * (
        stress - _spherical(stress)
    )


def difference(found, expected):
    """The largest relative difference. It is printed, for `pytest -rP` to show."""
    return reported(np.abs(np.divide(found, expected) - 1).max())


def reported(error):
    print(f"largest difference: {100 * error:.4f} %")
    return error

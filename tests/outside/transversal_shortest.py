"""Seeded filter masks, each with the fewest taps with which scipy.signal.remez meets it.

The sampling rate is 1. A band is [from, to, "ripple" or "loss", decibels].
"""

import json
import sys
import warnings

import numpy as np
from scipy import signal

LONGEST = 400


def allowed_error(kind, decibels):
    ratio = 10 ** (decibels / 20)
    return (ratio - 1) / (ratio + 1) if kind == "ripple" else 1 / ratio


def meets(design, bands, length):
    edges = [edge for band in bands for edge in band[:2]]
    # scipy's differentiator has its slope per cycle, and weighs the error relative to frequency.
    slope = 2 * np.pi if design == "differentiator" else 1
    gains = [slope * (kind == "ripple") for _, _, kind, _ in bands]
    weights = [1 / allowed_error(*band[2:]) / (gain or 1) for band, gain in zip(bands, gains)]
    kind = "bandpass" if design == "equal-ripple" else design
    try:
        taps = signal.remez(length, edges, gains, weight=weights, type=kind, fs=1, grid_density=32, maxiter=60)
    except ValueError:
        return False
    for low, high, kind, decibels in bands:
        hertz = np.linspace(max(low, 1e-6), high, 2000)
        amplitude = np.abs(signal.freqz(taps, worN=hertz, fs=1)[1])
        if kind == "loss":
            excess = 20 * np.log10(amplitude.max()) + decibels
        else:
            levels = 20 * np.log10(amplitude / (slope * hertz if design == "differentiator" else 1))
            excess = max(np.ptp(levels), np.abs(levels).max()) - decibels
        if not excess <= 0:
            return False
    return True


def mask(random, shape):
    ripple = lambda: round(10 ** random.uniform(-2, 0.3), 3)
    loss = lambda: round(random.uniform(25, 90), 1)
    edge, width = random.uniform(0.08, 0.18), random.uniform(0.015, 0.06)
    upper, other = random.uniform(0.28, 0.38), width * random.uniform(0.7, 1.5)
    shapes = [
        ("equal-ripple", [[0, edge, "ripple", ripple()], [edge + width, 0.5, "loss", loss()]]),
        ("equal-ripple", [[0, upper, "loss", loss()], [upper + width, 0.5, "ripple", ripple()]]),
        (
            "equal-ripple",
            [[0, edge, "loss", loss()], [edge + width, upper, "ripple", ripple()], [upper + other, 0.5, "loss", loss()]],
        ),
        (
            "equal-ripple",
            [[0, edge, "ripple", ripple()], [edge + width, upper, "loss", loss()], [upper + other, 0.5, "ripple", ripple()]],
        ),
        ("hilbert", [[width, 0.5 - width, "ripple", ripple()]]),
        ("hilbert", [[width, 0.5, "ripple", ripple()]]),
        ("differentiator", [[0, 0.5 - width, "ripple", ripple()]]),
        ("differentiator", [[0, edge, "ripple", ripple()], [edge + width, 0.5, "loss", loss()]]),
    ]
    return shapes[shape % len(shapes)]


def main():
    warnings.simplefilter("ignore")
    random = np.random.default_rng(18)
    cases = []
    for shape in range(int(sys.argv[1])):
        design, bands = mask(random, shape)
        shortest = next((length for length in range(2, LONGEST) if meets(design, bands, length)), None)
        cases.append({"design": design, "bands": bands, "shortest": shortest})
    json.dump(cases, sys.stdout)


main()

"""Reads a SAW filter's GDSII, DXF and Touchstone files, and analyses the filter from its mask alone.

The filter is on 128-YX lithium niobate, between 50 ohms and 2 kohms with 3 pF. Usage: saw_mask.py FOLDER
"""
import json
import sys
import tomllib
from pathlib import Path

import ezdxf
import gdstk
import numpy as np
import skrf

VELOCITY, COUPLING, CAPACITANCE = 3979.0, 0.056, 5.0e-10
UNITS = {"MHz": 1e6, "ns": 1e-9}


def quantity(value):
    if isinstance(value, str):
        number, unit = value.split()
        return float(number) * UNITS[unit]
    return value


def tips(comb, end):
    """The centre and the tip's height of each finger, in metres, from left to right."""
    (left, bottom), (right, top) = comb.bounding_box()
    edges = np.unique(comb.points[:, 0])
    centres = (edges[0::2] + edges[1::2]) / 2
    probes = (gdstk.rectangle((x - 0.01, bottom), (x + 0.01, top)) for x in centres)
    heights = [gdstk.boolean(comb, probe, "and")[0].bounding_box()[end][1] for probe in probes]
    return centres * 1e-6, np.array(heights) * 1e-6


class Transducer:
    def __init__(self, combs, strips_per_wavelength):
        lower, upper = sorted(combs, key=lambda comb: comb.bounding_box()[0][1])
        (self.x, below), (_, above) = tips(lower, 1), tips(upper, 0)
        self.cuts, self.end_gap = (below + above) / 2, (above - below).min()
        self.pitch = np.ptp(self.x) / (len(self.x) - 1)
        self.strength = 2 * COUPLING * CAPACITANCE * VELOCITY / (strips_per_wavelength * self.pitch)
        self.static = CAPACITANCE / 2 * abs(np.diff(self.cuts)).sum() * np.sqrt(strips_per_wavelength / 2)

    def admittance(self, f):
        levels, correlation = np.unique(self.cuts), 0
        for low, high in zip(levels, levels[1:]):
            sources = np.diff(np.heaviside(self.cuts - (low + high) / 2, 0))
            correlation += (high - low) * np.correlate(sources, sources, "full")[len(sources) - 1 :]
        one_sided = np.polynomial.polynomial.polyval(np.exp(-2j * np.pi * f * self.pitch / VELOCITY), correlation)
        return self.strength * (2 * one_sided - correlation[0]) + 2j * np.pi * f * self.static

    def wave(self, f, direction):
        gaps = (self.x[1:] + self.x[:-1]) / 2
        return np.sqrt(self.strength) * np.exp(2j * np.pi * direction * np.outer(f, gaps) / VELOCITY) @ np.diff(self.cuts)


def through(f, source, load, load_capacitance):
    """S21 of the main wave, and the echo over it."""
    f = np.atleast_1d(f)
    transfer = sender.wave(f, 1) * receiver.wave(f, -1) / np.ptp(receiver.cuts)
    loading = (sender.admittance(f) + 1 / source) * (receiver.admittance(f) + 1 / load + 2j * np.pi * f * load_capacitance)
    return 2 * transfer / loading / np.sqrt(source * load), transfer**2 / loading


def loaded(f):
    return through(f, 50, 2000, 3e-12)[0]


def level(f):
    return 20 * np.log10(abs(loaded(f)) + 1e-300)


def delay(f):
    return np.angle(loaded(f - 100) / loaded(f + 100)) / (2 * np.pi * 200)


def least_margin(windows, value):
    margins = []
    for window in windows:
        found = value(np.linspace(quantity(window["from"]), quantity(window["to"]), 2001)) - value(reference)
        margins += [found.min() - quantity(window.get("min", -np.inf)), quantity(window.get("max", np.inf)) - found.max()]
    return min(margins)


folder = Path(sys.argv[1])
design = tomllib.loads((folder / "design.toml").read_text())
reference = quantity(design["reference"])
(cell,) = gdstk.read_gds(folder / "filter.gds", unit=1e-6).top_level()
combs = sorted(cell.polygons, key=lambda comb: comb.bounding_box()[0][0])
sender, receiver = Transducer(combs[:2], 4), Transducer(combs[2:], 2)
outlines = [np.array([point.vec2 for point in line.points()]) for line in ezdxf.readfile(folder / "filter.dxf").modelspace()]
network = skrf.Network(str(folder / "filter.s2p"))
measured, expected = network.s[:, 1, 0], through(network.f, 50, 50, 0)[0]

result = {
    "combs": len(gdstk.offset(combs, 0.45e6 * sender.end_gap, use_union=True)),
    "end_gap": sender.end_gap,
    "pitch": sender.pitch,
    # The gap nearest the output is the earliest, so the input is read from right to left.
    "input_overlaps": np.diff(sender.cuts[::-1]).tolist(),
    "output_overlaps": np.diff(receiver.cuts).tolist(),
    "dxf_against_gdsii": max(abs(mm * 1e-3 - comb.points * 1e-6).max() for mm, comb in zip(outlines, cell.polygons, strict=True)),
    "level_margin": least_margin(design["amplitude"], level),
    "delay_margin": least_margin(design["delay"], delay),
    "insertion_loss": -level(reference)[0],
    "triple_transit": -20 * np.log10(abs(through(reference, 50, 2000, 3e-12)[1][0])),
    "group_delay": delay(reference)[0],
    "touchstone_error": abs(measured - expected).max() / abs(expected).max(),
    "passive": bool((np.linalg.norm(network.s, 2, axis=(1, 2)) <= 1 + 1e-9).all()),
}
print(json.dumps(result))

"""Static impedances and permittivities of two thick strips, by two field solvers.

Usage: microstrip_field.py atlc|elements|wheeler CASE..., each case being "permittivity,width,gap,thickness"
with the lengths over the substrate's height. Prints [z_even, z_odd, e_even, e_odd] for each, or
with "wheeler" the two modes' resistance per height and per ohm of surface resistance.
"""

import json
import os
import re
import struct
import subprocess
import sys
import tempfile

os.environ["OPENBLAS_NUM_THREADS"] = "1"
import numpy as np

VACUUM_OHM = 376.730313


def mean_log_distance(points, starts, ends):
    """The mean of ln r from each point to each straight element."""
    along = ends - starts
    length = np.abs(along)
    local = (points[:, None] - starts) * length / along
    across = np.abs(local.imag)

    def primitive(x):
        return x * np.log(np.hypot(x, across) + 1e-300) - x + across * np.arctan2(x, across)

    return (primitive(length - local.real) - primitive(-local.real)) / length


def elements(permittivity, width, gap, thickness):
    """Charge on the outline of one strip, with the images that a grounded slab makes of it."""
    corners = gap / 2 + np.array([0, width, width + 1j * thickness, 1j * thickness, 0])
    outline = [corners[0]]
    for start, end, count in zip(corners, corners[1:], (20, 8, 20, 8) if thickness else (40,)):
        outline.extend(start + (end - start) * (1 - np.cos(np.linspace(0, np.pi, count + 1)[1:])) / 2)
    starts, ends = np.array(outline[:-1]), np.array(outline[1:])
    middles = (starts + ends) / 2

    def potentials(points, reflection):
        total = mean_log_distance(points, starts, ends) - reflection * mean_log_distance(points.conj(), starts, ends)
        weight, depth = 1 - reflection**2, 2j
        while abs(weight) > 1e-6:
            total -= weight * mean_log_distance(points.conj() - depth, starts, ends)
            weight, depth = -reflection * weight, depth + 2j
        return -total / (2 * np.pi)

    def capacitances(reflection):
        own, other = potentials(middles, reflection), potentials(-middles.conj(), reflection)
        return np.array([np.linalg.solve(own + sign * other, np.ones(len(own))).sum() for sign in (1, -1)])

    in_air, on_board = capacitances(0), capacitances((permittivity - 1) / (permittivity + 1))
    return [*(VACUUM_OHM / np.sqrt(in_air * on_board)), *(on_board / in_air)]


def wheeler(_, width, gap, thickness):
    """The growth of each mode's inductance over µ₀ as all the metal recedes."""
    depth = 1e-4 * min(width, gap, thickness)
    receded = np.array([width - 2 * depth, gap + 2 * depth, thickness - 2 * depth]) / (1 + 2 * depth)
    before, after = (np.array(elements(1, *sizes)[:2]) for sizes in ((width, gap, thickness), receded))
    return list((after - before) / VACUUM_OHM / depth)


def atlc_at(height, permittivity, width, gap, thickness):
    """The cross-section in a grounded box, as a bitmap with `height` pixels across the substrate."""
    width, gap, thickness = (round(length * height) for length in (width, gap, thickness))
    margin, lid = 8 * height, 11 * height
    columns = -(-(2 * (margin + width) + gap) // 4) * 4
    blue_green_red = np.full((lid, columns, 3), 255, np.uint8)
    blue_green_red[: height + 1] = (0xAB, 0xCD, 0x12)
    for left, colour in (margin, (0, 0, 255)), (margin + width + gap, (255, 0, 0)):
        blue_green_red[height + 1 : height + 1 + thickness, left : left + width] = colour
    blue_green_red[[0, -1]] = blue_green_red[:, [0, -1]] = (0, 255, 0)
    size = blue_green_red.size
    header = struct.pack("<2sI4xIIiiHHII16x", b"BM", 54 + size, 54, 40, columns, lid, 1, 24, 0, size)
    with tempfile.TemporaryDirectory() as folder:
        with open(f"{folder}/pair.bmp", "wb") as file:
            file.write(header + blue_green_red.tobytes())
        command = ["atlc", "-s", "-S", "-d", f"12cdab={permittivity}", "pair.bmp"]
        printed = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout
    return [float(re.search(rf"{name}=\s*([\d.]+)", printed)[1]) for name in ("Zeven", "Zodd", "Er_even", "Er_odd")]


def atlc(*case):
    """atlc is off by several per cent in proportion to the pixel size, so two sizes are extrapolated.
    Lengths must be whole fifteenths of the height."""
    return [2 * fine - coarse for coarse, fine in zip(atlc_at(15, *case), atlc_at(30, *case))]


if __name__ == "__main__":
    solve = {"atlc": atlc, "elements": elements, "wheeler": wheeler}[sys.argv[1]]
    print(json.dumps([solve(*map(float, case.split(","))) for case in sys.argv[2:]]))

"""Solves a filter's exported copper by finite differences in openEMS, and sets that beside passband's response.

    passband export filter.toml -o filter.dxf
    passband export filter.toml -o filter.s2p
    python3 copper_openems.py filter.dxf filter.s2p --permittivity 3.55 --loss-tangent 0.0027 --height 0.508 \
        --sweep 4.5 7 --pass-band 5.51 6.09 --nanoseconds 7

Lengths are in millimetres and frequencies in gigahertz. The metal is a perfect sheet, so design the filter with
metal = "ideal" and thickness = 0. It needs Debian's openems and python3-openems, and takes minutes, so no test runs it.
"""
import argparse
import json
import os
import tempfile

import numpy as np

# openEMS 0.0.35 uses names that numpy has since dropped.
np.float, np.int, np.complex = float, int, complex

from CSXCAD import ContinuousStructure
from openEMS import openEMS

LIGHT_MM_GHZ = 299.792458
VACUUM_F_PER_M = 8.8541878e-12
CELLS_PER_WAVELENGTH = 22
GROWTH = 0.4  # of a cell's size, per distance from an edge
ABSORBER_CELLS = 8
AIR_HEIGHTS = 16  # around and above the copper
LEAD_HEIGHTS = 14  # from a source to the copper


def read_outlines(path):
    """The closed polylines of a DXF that passband wrote."""
    lines = [line.strip() for line in open(path)]
    outlines, entity = [], None
    for code, value in zip(lines[::2], lines[1::2]):
        if code == "0":
            entity = value
            if entity == "POLYLINE":
                outlines.append([])
        elif entity == "VERTEX" and code == "10":
            outlines[-1].append([float(value)])
        elif entity == "VERTEX" and code == "20":
            outlines[-1][-1].append(float(value))
    return [np.array(outline) for outline in outlines]


def edges(outlines, axis):
    """The place of each edge across an axis, with the direction in which the metal lies."""
    found = set()
    for corners in outlines:
        following = np.roll(corners, -1, 0)
        turning = np.sign(np.sum(corners[:, 0] * following[:, 1] - following[:, 0] * corners[:, 1]))
        for start, step in zip(corners, following - corners):
            if abs(step[1 - axis]) > 1e-6:
                found.add((round(start[axis], 6), turning * np.sign(step[1 - axis]) * (2 * axis - 1)))
    return sorted(found)


def lines_at_edges(found, cell):
    """A line a third of a cell inside each edge and one two thirds outside, which cancels most of the error there."""
    inside = np.sort([at + side * cell / 3 for at, side in found])
    lines = [group.mean() for group in np.split(inside, np.flatnonzero(np.diff(inside) > cell / 2) + 1)]
    for at, side in found:
        outside = at - side * 2 * cell / 3
        if min(abs(line - outside) for line in lines) > cell / 2:
            lines.append(outside)
    return sorted(lines)


def graded(fine, others, cell, largest):
    """Fills the space between given lines with cells that grow away from the fine ones."""
    fixed, lines = np.unique([*fine, *others]), []
    for start, end in zip(fixed, fixed[1:]):
        places = np.linspace(start, end, 2001)
        sizes = np.minimum(cell + GROWTH * abs(places[:, None] - np.array(fine)).min(1), largest)
        cells = np.r_[0, np.cumsum(np.diff(places) / sizes[1:])]
        lines += list(np.interp(np.linspace(0, cells[-1], max(1, round(cells[-1])) + 1)[:-1], cells, places))
    return np.array(lines + [fixed[-1]])


def solve(outlines, options, ghz):
    """S11 and S21, at 50 ohms."""
    height, cell = options.height, options.cell or options.height / 6
    corners = np.vstack(outlines)
    (left, bottom), (right, top) = corners.min(0), corners.max(0)
    largest = LIGHT_MM_GHZ / ghz[-1] / options.permittivity**0.5 / CELLS_PER_WAVELENGTH
    air, lead = AIR_HEIGHTS * height, LEAD_HEIGHTS * height
    inner = [edge for edge in edges(outlines, 0) if left + 1e-4 < edge[0] < right - 1e-4]
    xs = graded(lines_at_edges(inner, cell), [left - lead, right + lead], cell, largest)
    absorber = largest * np.arange(1, ABSORBER_CELLS + 3)
    xs = np.r_[xs[0] - absorber[::-1], xs, xs[-1] + absorber]
    ys = graded(lines_at_edges(edges(outlines, 1), cell), [bottom - air, top + air], cell, 2 * largest)
    zs = graded([height - cell, height, height + cell], [0, height + air], cell, 2 * largest)

    structure, middle_hz = ContinuousStructure(), ghz.mean() * 1e9
    solver = openEMS(NrTS=10**6, EndCriteria=1e-6, MaxTime=options.nanoseconds * 1e-9)
    solver.SetCSX(structure)
    solver.SetGaussExcite(middle_hz, max(np.ptp(ghz) * 0.5e9, middle_hz / 2))
    solver.SetBoundaryCond(["PML_8", "PML_8", "MUR", "MUR", "PEC", "MUR"])
    structure.GetGrid().SetDeltaUnit(1e-3)
    for axis, lines in zip("xyz", (xs, ys, zs)):
        structure.GetGrid().SetLines(axis, lines)
    centre_hz = np.mean(options.pass_band) * 1e9
    conductivity = 2 * np.pi * centre_hz * VACUUM_F_PER_M * options.permittivity * options.loss_tangent
    board = structure.AddMaterial("board", epsilon=options.permittivity, kappa=float(conductivity))
    board.AddBox([xs[0], ys[0], 0], [xs[-1], ys[-1], height])
    metal = structure.AddMetal("copper")
    for outline in outlines:
        metal.AddPolygon(outline.T, "z", height, priority=10)
    ports = []
    for number, (far, near) in enumerate([(xs[0], left), (xs[-1], right)], 1):
        across = corners[abs(corners[:, 0] - near) < 1e-4, 1]
        start, stop = [far, across.min(), height], [near, across.max(), 0]
        shifts = dict(FeedShift=absorber[-1], MeasPlaneShift=absorber[-1] + 0.8 * lead)
        ports.append(solver.AddMSLPort(number, metal, start, stop, "x", "z", -(number == 1), priority=10, **shifts))

    home = os.getcwd()
    with tempfile.TemporaryDirectory() as folder:
        solver.Run(folder, numThreads=1)
        os.chdir(home)
        for port in ports:
            port.CalcPort(folder, ghz * 1e9, ref_impedance=50)
    return ports[0].uf_ref / ports[0].uf_inc, ports[1].uf_ref / ports[0].uf_inc


def figures(ghz, s11, s21, pass_band):
    loss, passes = -20 * np.log10(abs(s21)), (ghz >= pass_band[0]) & (ghz <= pass_band[1])
    beyond = loss - loss[passes].min() - 3
    crossings = np.flatnonzero(np.diff(np.sign(beyond)))
    return {
        "edges_3db_ghz": [ghz[at] - beyond[at] * (ghz[1] - ghz[0]) / (beyond[at + 1] - beyond[at]) for at in crossings],
        "pass_loss_db": loss[passes].max(),
        "return_loss_db": -20 * np.log10(abs(s11[passes]).max()),
        "loss_at_ends_db": [loss[0], loss[-1]],
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("dxf")
    parser.add_argument("touchstone")
    for name in ("--permittivity", "--loss-tangent", "--height"):
        parser.add_argument(name, type=float, required=True)
    for name in ("--sweep", "--pass-band"):
        parser.add_argument(name, type=float, nargs=2, required=True)
    parser.add_argument("--nanoseconds", type=float, required=True, help="how long the filter rings")
    parser.add_argument("--cell", type=float, help="the size of the cells at an edge; a sixth of the height by default")
    parser.add_argument("--keep", help="a file for the waves that openEMS finds")
    options = parser.parse_args()

    ghz = np.linspace(*options.sweep, 1001)
    rows = np.loadtxt(options.touchstone, comments=["!", "#"])
    ours = [np.interp(ghz, rows[:, 0] / 1e9, rows[:, column] + 1j * rows[:, column + 1]) for column in (1, 3)]
    theirs = solve(read_outlines(options.dxf), options, ghz)
    if options.keep:
        np.savetxt(options.keep, np.column_stack([ghz, theirs[0].real, theirs[0].imag, theirs[1].real, theirs[1].imag]))
    both = {"passband": ours, "openems": theirs}
    print(json.dumps({name: figures(ghz, *waves, options.pass_band) for name, waves in both.items()}, indent=2))


if __name__ == "__main__":
    main()

"""The yield of a circuit with parasitics in numpy: REPORT.json TEST_POINTS.csv TOLERANCE TRIALS CENTRE_HZ.

Each part with its loss and parasitic is one admittance, so the nodal matrix has no inner nodes, and LAPACK solves a
whole block of trials and frequencies in one call.
"""

import csv
import json
import sys

import numpy as np

BLOCK = 8
TERMINATION_OHM = 50.0

report = json.load(open(sys.argv[1]))
points = list(csv.DictReader(open(sys.argv[2])))
tolerance, trials, centre_hz = float(sys.argv[3]), int(sys.argv[4]), float(sys.argv[5])
parts, figures = report["tables"]["parts"], report["figures"]

s = 2j * np.pi * np.array([float(point["frequency"]) for point in points])
power = 10 ** (-np.array([float(point["level"]) for point in points]) / 10)
demand = np.array([point["demand"] for point in points])
nodes = list(dict.fromkeys(["0", "in", "out"] + [part[end] for part in parts for end in ("from", "to")]))
nominal = np.array([part["value"] for part in parts])
drive = np.zeros((1, 1, len(nodes) - 1, 1))
drive[..., 0, 0] = 2 / TERMINATION_OHM

random, passed = np.random.default_rng(1), 0
for done in range(0, trials, BLOCK):
    count = min(BLOCK, trials - done)
    values = nominal[:, None, None] * (1 + random.uniform(-tolerance, tolerance, (len(parts), count, 1)))
    matrix = np.zeros((len(nodes), len(nodes), count, len(s)), complex)
    for node in range(len(nodes)):
        matrix[node, node] = s * figures["node_capacitance"] + (node in (1, 2)) / TERMINATION_OHM
    for part, value in zip(parts, values):
        if part["name"][0] == "L":
            y = 1 / (value * (s + 2 * np.pi * centre_hz / figures["inductor_q"])) + s * figures["inductor_capacitance"]
        else:
            y = 1 / (1 / (s * value) + s * figures["capacitor_inductance"])
        one, other = nodes.index(part["from"]), nodes.index(part["to"])
        matrix[one, one] += y
        matrix[other, other] += y
        matrix[one, other] -= y
        matrix[other, one] -= y
    volts = np.linalg.solve(matrix[1:, 1:].transpose(2, 3, 0, 1), drive)[..., 0]
    reflected, through = abs(volts[..., 0] - 1) ** 2, abs(volts[..., 1]) ** 2
    is_met = np.where(demand == "least_return_loss", reflected <= power, (through <= power) == (demand == "least_loss"))
    passed += np.count_nonzero(is_met.all(axis=1))
print(passed / trials)

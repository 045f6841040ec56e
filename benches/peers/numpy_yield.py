"""The yield of a lossless ladder in numpy: REPORT.json TEST_POINTS.csv TOLERANCE TRIALS.

It is written to be fast: real arithmetic only, no logarithms, and blocks of trials that stay in the cache.
"""

import csv
import itertools
import json
import sys

import numpy as np

BLOCK = 32
TERMINATION_OHM = 2400.0


class Reactance:
    """Lets Python evaluate an arm's formula, in which + joins in series and | in parallel."""

    def __init__(self, value, is_susceptance):
        self.value, self.is_susceptance = value, is_susceptance

    def as_(self, susceptance):
        return self.value if susceptance == self.is_susceptance else -1 / self.value

    def __add__(self, other):
        return Reactance(self.as_(False) + other.as_(False), False)

    def __or__(self, other):
        return Reactance(self.as_(True) + other.as_(True), True)


parts = json.load(open(sys.argv[1]))["tables"]["parts"]
points = list(csv.DictReader(open(sys.argv[2])))
tolerance, trials = float(sys.argv[3]), int(sys.argv[4])

omega = 2 * np.pi * np.array([float(point["frequency"]) for point in points])
power = 10 ** (np.array([float(point["level"]) for point in points]) / 10)
is_pass = np.array([point["demand"] == "least_return_loss" for point in points])
# Every limit is one on |2 S11 / S21|².
most, least = np.where(is_pass, 4 / (power - 1), np.inf), np.where(is_pass, 0, 4 * (power - 1))

names = [part["name"] for part in parts]
nominal = np.array([part["value"] * TERMINATION_OHM ** (1 if part["name"][0] == "C" else -1) for part in parts])
words = [part["connection"] + ("" if " " in part["connection"] else " " + part["name"]) for part in parts]
arms = [
    (arm.startswith("series"), compile(arm.split(" ", 1)[1].replace("||", "|"), "arm", "eval"))
    for arm, _ in itertools.groupby(words)
]

random, passed = np.random.default_rng(1), 0
for done in range(0, trials, BLOCK):
    values = nominal[:, None] * (1 + random.uniform(-tolerance, tolerance, (len(names), min(BLOCK, trials - done))))
    elements = {name: Reactance(row[:, None] * omega, name[0] == "C") for name, row in zip(names, values)}
    a, b, c, d = 1.0, 0.0, 0.0, 1.0
    for is_series, formula in arms:
        x = eval(formula, {}, elements).as_(not is_series)
        if is_series:
            b += a * x
            d -= c * x
        else:
            a -= b * x
            c += d * x
    a -= d
    b -= c
    a *= a
    b *= b
    a += b
    passed += np.count_nonzero(((a <= most) & (a >= least)).all(axis=1))
print(passed / trials)

"""The least worst-channel noise of a repeater line, by a method unlike passband's.

The band is cut into cells, the products are discrete convolutions, and SLSQP moves the level of
every cell freely. The argument is a JSON object; the noise is printed in pW0p/km.
"""

import json
import sys

import numpy as np
from scipy.optimize import minimize

CELLS = 80


def noise(line, levels):
    width = line["to"] - line["from"]
    place = (np.arange(CELLS) + 0.5) / CELLS
    frequency = line["from"] + width * place
    power = line["channels"] / CELLS * 10 ** ((levels + line["load"]) / 10)

    def density(products, first, at):
        spots = first + width / CELLS * np.arange(-1, len(products) + 1)
        return np.interp(at, spots, np.pad(products, 1)) * CELLS / width

    low, high = frequency[0], frequency[-1]
    pairs = np.convolve(power, power)
    second = 4 * density(np.convolve(power, power[::-1]), low - high, frequency)
    second += 2 * density(pairs, 2 * low, frequency)
    differences = 18 * np.convolve(pairs, power[::-1])
    third = line["coherent"] * density(differences, 2 * low - high, frequency)
    third += density(differences, 2 * low - high, -frequency)
    third += 6 * density(np.convolve(pairs, power), 3 * low, frequency)
    feedback = np.interp(place, np.linspace(0, 1, len(line["feedback"])), line["feedback"])
    products = (second * 10 ** (-line["a20"] / 10) + third * 10 ** (-line["a30"] / 10)) / 10 ** (feedback / 10)
    loss = line["cable"] * line["span"] * np.sqrt(frequency / 1e6)
    thermal = 1.380649e-20 * 290 * 10 ** ((line["noise_figure"] + loss) / 10)
    return 1740e9 * (products + thermal) / 10 ** (levels / 10) / line["span"]


def main():
    line = json.loads(sys.argv[1])
    start = np.full(CELLS, -20.0)
    under_the_top = {"type": "ineq", "fun": lambda x: x[-1] - 10 * np.log10(noise(line, x[:-1]))}
    best = minimize(
        lambda x: x[-1],
        np.append(start, 10 * np.log10(noise(line, start).max())),
        constraints=under_the_top,
        method="SLSQP",
        options={"maxiter": 300, "ftol": 1e-7},
    )
    print(json.dumps(noise(line, best.x[:-1]).max()))


main()

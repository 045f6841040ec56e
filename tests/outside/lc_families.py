"""Prints design files of the classical families, each with the loss that scipy.signal gives it."""

import json

import numpy as np
from scipy import signal
from scipy.optimize import brentq

RIPPLE_DB, STOP_DB, LOW_HZ, HIGH_HZ = 0.25, 70.0, 8e6, 13e6
CENTRE_HZ = (LOW_HZ * HIGH_HZ) ** 0.5


def loss_db(zpk, frequencies):
    return -20 * np.log10(abs(signal.freqs_zpk(*zpk, frequencies)[1]))


def inverse_chebyshev(order):
    """scipy puts the stop-band edge at 1; here the pass-band edge is."""
    zpk = signal.cheb2ap(order, STOP_DB)
    edge = brentq(lambda omega: loss_db(zpk, [omega])[0] - RIPPLE_DB, 1e-3, 1, xtol=1e-15)
    return signal.lp2lp_zpk(*zpk, 1 / edge)


# Even orders of the last three take modified forms, which scipy does not have.
FAMILIES = {
    "butterworth": (signal.buttap, "", [2, 3, 6, 15]),
    "bessel": (lambda order: signal.besselap(order, "mag"), "", [2, 5, 8, 20]),
    "chebyshev": (lambda order: signal.cheb1ap(order, RIPPLE_DB), f"ripple = {RIPPLE_DB}", [3, 7, 15]),
    "inverse-chebyshev": (inverse_chebyshev, f"ripple = {RIPPLE_DB}\nstop_loss = {STOP_DB}", [3, 5, 7]),
    "elliptic": (
        lambda order: signal.ellipap(order, RIPPLE_DB, STOP_DB),
        f"ripple = {RIPPLE_DB}\nstop_loss = {STOP_DB}",
        [3, 5, 9],
    ),
}
# In units of the centre frequency, so that high orders do not overflow.
WIDTH = (HIGH_HZ - LOW_HZ) / CENTRE_HZ
RESPONSES = {
    "lowpass": (f"pass_to = {CENTRE_HZ}", lambda zpk: zpk),
    "highpass": (f"pass_from = {CENTRE_HZ}", lambda zpk: signal.lp2hp_zpk(*zpk)),
    "bandpass": (f"pass_from = {LOW_HZ}\npass_to = {HIGH_HZ}", lambda zpk: signal.lp2bp_zpk(*zpk, 1, WIDTH)),
    "bandstop": (f"pass_to = {LOW_HZ}\npass_from = {HIGH_HZ}", lambda zpk: signal.lp2bs_zpk(*zpk, 1, WIDTH)),
}

cases = []
for family, (prototype, keys, orders) in FAMILIES.items():
    for response, (edges, transform) in RESPONSES.items():
        for order in orders:
            ratios = np.geomspace(0.1, 10, 120)
            losses = loss_db(transform(prototype(order)), ratios)
            design = f"method = 'lc'\nfamily = '{family}'\nresponse = '{response}'\norder = {order}\n{edges}\n{keys}"
            points = [(ratio * CENTRE_HZ, loss) for ratio, loss in zip(ratios, losses) if loss < 100]
            cases.append({"design": design, "points": points})
print(json.dumps(cases))

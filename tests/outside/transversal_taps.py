"""Prints scipy's windowed and equal-ripple band-pass taps, at a sampling rate of 1."""
import json

from scipy import signal

taps = {}
for length in (40, 61):
    for name in ("boxcar", "bartlett", "hann", "hamming", "blackman", "kaiser"):
        window = (name, 8.0) if name == "kaiser" else name
        taps[f"{name} {length}"] = signal.firwin(length, [0.1, 0.27], window=window, pass_zero=False, scale=False, fs=1)
    edges = [0, 0.1, 0.14, 0.3, 0.34, 0.5]
    taps[f"remez {length}"] = signal.remez(length, edges, [0, 1, 0], weight=[10, 1, 3], grid_density=256, fs=1)
print(json.dumps({name: values.tolist() for name, values in taps.items()}))

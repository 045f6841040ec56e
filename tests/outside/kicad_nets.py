"""The nets of a KiCad schematic as kiutils reads it, each a list of pins such as "L1.2": FILE."""

import json
import math
import sys

from kiutils.schematic import Schematic

sheet = Schematic.from_file(sys.argv[1])
parents = {}


def root(thing):
    while parents.setdefault(thing, thing) != thing:
        thing = parents[thing]
    return thing


def join(one, other):
    parents[root(one)] = root(other)


def spot(x, y):
    return round(x * 100), round(y * 100)


for wire in sheet.graphicalItems:
    join(*(spot(point.X, point.Y) for point in wire.points))
for label in sheet.globalLabels:
    join(spot(label.position.X, label.position.Y), label.text)

library = {symbol.entryName: symbol.units[0].pins for symbol in sheet.libSymbols}
pins = []
for symbol in sheet.schematicSymbols:
    fields = {field.key: field.value for field in symbol.properties}
    turn = math.radians(symbol.position.angle)
    for pin in library[symbol.entryName]:
        # A symbol is drawn with y upwards, and turned anticlockwise onto a sheet with y downwards.
        x = pin.position.X * math.cos(turn) - pin.position.Y * math.sin(turn)
        y = pin.position.X * math.sin(turn) + pin.position.Y * math.cos(turn)
        place = spot(symbol.position.X + x, symbol.position.Y - y)
        if fields["Value"] == "GND":
            join(place, "GND")
        elif not fields["Reference"].startswith("#"):
            assert ":" in fields["Footprint"]
            pins.append((place, f"{fields['Reference']}.{pin.number}"))

nets = {}
for place, name in pins:
    nets.setdefault(root(place), []).append(name)
print(json.dumps(list(nets.values())))

"""Reads an exported file with an outside library and prints what it holds as JSON."""

import json
import sys


def touchstone(path):
    import skrf

    network = skrf.Network(path)
    return {
        "frequencies": network.f.tolist(),
        "references": network.z0[0].real.tolist(),
        "loss": (-network.s_db[:, 1, 0]).clip(max=999).tolist(),
        "return_loss": (-network.s_db[:, 0, 0]).clip(max=999).tolist(),
    }


def dxf(path):
    import ezdxf

    drawing = ezdxf.readfile(path)
    outlines = [line for line in drawing.modelspace().query("POLYLINE") if line.is_closed]
    return {
        "errors": len(drawing.audit().errors),
        "millimetres": drawing.header["$INSUNITS"] == ezdxf.units.MM,
        "outlines": [[(point.x, point.y) for point in line.points()] for line in outlines],
    }


def kicad(path):
    from kiutils.footprint import Footprint
    from kiutils.items.fpitems import FpPoly

    footprint = Footprint.from_file(path)
    copper = [item for item in footprint.graphicItems if isinstance(item, FpPoly) and item.layer == "F.Cu"]
    outlines = [[(point.X, -point.Y) for point in item.coordinates] for item in copper]
    for pad in footprint.pads:
        for shape in pad.customPadPrimitives:
            outlines.append([(pad.position.X + point.X, -pad.position.Y - point.Y) for point in shape.coordinates])
    return {
        "name": footprint.entryName,
        "outlines": sorted(outlines, key=lambda outline: min(x for x, _ in outline)),
        "pads": [(pad.position.X, -pad.position.Y, pad.size.X, pad.size.Y) for pad in footprint.pads],
    }


if __name__ == "__main__":
    print(json.dumps({"touchstone": touchstone, "dxf": dxf, "kicad": kicad}[sys.argv[1]](sys.argv[2])))

"""Places a footprint on a board, joins each pad to a track of its own net, and prints the types of
violation that KiCad's design-rule check finds. Needs KiCad 8 or later, with its Python module."""

import json
import pathlib
import subprocess
import sys
import tempfile

import pcbnew

path = pathlib.Path(sys.argv[1])
with tempfile.TemporaryDirectory() as folder:
    board = pcbnew.NewBoard(f"{folder}/board.kicad_pcb")
    footprint = pcbnew.FootprintLoad(str(path.parent), path.stem)
    board.Add(footprint)
    for pad in footprint.Pads():
        net = pcbnew.NETINFO_ITEM(board, f"port{pad.GetNumber()}")
        board.Add(net)
        pad.SetNet(net)
        track = pcbnew.PCB_TRACK(board)
        track.SetStart(pad.GetPosition())
        track.SetEnd(pad.GetPosition() + pcbnew.VECTOR2I_MM(-5 if pad.GetNumber() == "1" else 5, 0))
        track.SetWidth(pcbnew.FromMM(0.3))
        track.SetNet(net)
        board.Add(track)
    edge = pcbnew.PCB_SHAPE(board)
    edge.SetShape(pcbnew.SHAPE_T_RECT)
    edge.SetStart(pcbnew.VECTOR2I_MM(-100, -200))
    edge.SetEnd(pcbnew.VECTOR2I_MM(400, 200))
    edge.SetLayer(pcbnew.Edge_Cuts)
    board.Add(edge)
    pcbnew.SaveBoard(f"{folder}/board.kicad_pcb", board)
    command = ["kicad-cli", "pcb", "drc", "--severity-error", "--format", "json", "-o", "drc.json", "board.kicad_pcb"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    found = json.loads(pathlib.Path(folder, "drc.json").read_text())
    print(json.dumps([violation["type"] for violation in found["violations"] + found["unconnected_items"]]))

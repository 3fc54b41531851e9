"""Reads a PVD series with VTK's own reader and prints, as JSON, what VTK interpolates inside the cells.

    /usr/bin/python3 tools/check_vtu.py out/solution.pvd [more.pvd ...]

It also tells what meshio makes of each file. Needs VTK 9 and meshio (Debian: python3-vtk9, python3-meshio).
tests/output_vtu_test.ts compares the values with the solver's own.
"""
import json
import random
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import meshio
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter

MOST_CELLS = 4


def sample(grid, number, rng):
    """The position and fields at a random place that lies inside any shape of cell."""
    cell = grid.GetCell(number)
    inside = [rng.uniform(0.05, 0.3) if axis < cell.GetCellDimension() else 0 for axis in range(3)]
    position, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(reference(0), inside, position, weights)
    data = grid.GetPointData()
    arrays = [data.GetArray(k) for k in range(data.GetNumberOfArrays())]

    def interpolate(array, component=0):
        return sum(w * array.GetComponent(cell.GetPointId(k), component) for k, w in enumerate(weights))

    fields = {array.GetName(): interpolate(array) for array in arrays if array.GetNumberOfComponents() == 1}
    vector = data.GetVectors() and [interpolate(data.GetVectors(), axis) for axis in range(3)]
    return {"position": position, "fields": fields, "vector": vector}


def version_in(text):
    return re.search(r'<VTKFile[^>]* version="([^"]+)"', text)[1]


def own_version(grid):
    """The version that VTK gives a file of these cells, with 64-bit lengths like ours."""
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetHeaderTypeToUInt64()
    writer.WriteToOutputStringOn()
    writer.Write()
    return version_in(writer.GetOutputString())


def read_with_meshio(path):
    mesh = meshio.read(path)
    return {
        "points": len(mesh.points),
        "arrays": sorted(mesh.point_data),
        "numbers": [int(number) for block in mesh.cell_data["cell"] for number in block],
    }


def read_frame(folder, entry):
    path = folder / entry.get("file")
    is_whole = path.suffix == ".vtu"
    reader = vtkXMLUnstructuredGridReader() if is_whole else vtkXMLPUnstructuredGridReader()
    version = version_in(path.read_text())
    reader.SetFileName(str(path))
    reader.Update()
    grid, rng = reader.GetOutput(), random.Random(1)
    cells = range(grid.GetNumberOfCells())
    return {
        "listedTime": float(entry.get("timestep")),
        "time": grid.GetFieldData().GetArray("TimeValue").GetValue(0),
        "version": version,
        "ownVersion": own_version(grid),
        "meshio": read_with_meshio(path) if is_whole and version == "1.0" else None,
        "points": grid.GetNumberOfPoints(),
        "cells": len(cells),
        "types": sorted({grid.GetCell(number).GetClassName() for number in cells}),
        "samples": [sample(grid, number, rng) for number in rng.sample(cells, min(len(cells), MOST_CELLS))],
    }


def read_series(path):
    return [read_frame(path.parent, entry) for entry in ElementTree.parse(path).iter("DataSet")]


if __name__ == "__main__":
    json.dump([read_series(Path(name)) for name in sys.argv[1:]], sys.stdout)

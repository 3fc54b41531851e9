"""Reads a PVD series with VTK's own reader and prints, as JSON, what VTK interpolates inside the cells.

    /usr/bin/python3 tools/check_vtu.py out/solution.pvd [more.pvd ...]

Needs VTK 9 (Debian: python3-vtk9). tests/output_vtu_test.ts compares the values with the solver's own.
"""
import json
import random
import sys
from pathlib import Path
from xml.etree import ElementTree

from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

MOST_CELLS = 4


def sample(grid, number, rng):
    """The position and fields at a random place that lies inside any shape of cell."""
    cell = grid.GetCell(number)
    inside = [rng.uniform(0.05, 0.3) if axis < cell.GetCellDimension() else 0 for axis in range(3)]
    position, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(reference(0), inside, position, weights)
    data = grid.GetPointData()
    fields = {
        array.GetName(): sum(w * array.GetValue(cell.GetPointId(k)) for k, w in enumerate(weights))
        for array in map(data.GetArray, range(data.GetNumberOfArrays()))
    }
    return {"position": position, "fields": fields}


def read_frame(folder, entry):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(folder / entry.get("file")))
    reader.Update()
    grid, rng = reader.GetOutput(), random.Random(1)
    cells = range(grid.GetNumberOfCells())
    return {
        "listedTime": float(entry.get("timestep")),
        "time": grid.GetFieldData().GetArray("TimeValue").GetValue(0),
        "cells": len(cells),
        "types": sorted({grid.GetCell(number).GetClassName() for number in cells}),
        "samples": [sample(grid, number, rng) for number in rng.sample(cells, min(len(cells), MOST_CELLS))],
    }


def read_series(path):
    return [read_frame(path.parent, entry) for entry in ElementTree.parse(path).iter("DataSet")]


if __name__ == "__main__":
    json.dump([read_series(Path(name)) for name in sys.argv[1:]], sys.stdout)

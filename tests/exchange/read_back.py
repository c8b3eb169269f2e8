"""Prints what pyNastran or mapdl-archive finds in a deck, as JSON. It runs in their own environment."""

import json
import sys

import numpy as np


def nastran(path):
    from pyNastran.bdf.bdf import read_bdf
    from pyNastran.bdf.mesh_utils.loads import sum_forces_moments

    model = read_bdf(path, debug=None)
    steps = {}
    for number, subcase in model.subcases.items():
        if number:
            load_id = subcase["LOAD"][0]
            loads, factors, _ = model.get_reduced_loads(load_id)
            assert set(factors) == {1.0} and subcase["SPC"][0] == 1
            steps[subcase["LABEL"][0]] = {
                "faces": [
                    [load.eids[0], load.g1, load.g34, load.pressures[0], load.nvector.tolist()]
                    for load in loads
                    if load.type == "PLOAD4"
                ],
                "rotation": [[load.scale, *load.r123] for load in loads if load.type == "RFORCE"],
                "force_on_flat_faces": sum_forces_moments(model, np.zeros(3), load_id)[0].tolist(),
            }
    material = model.properties[1].mid_ref
    return {
        "nodes": {number: node.xyz.tolist() for number, node in model.nodes.items()},
        "elements": {number: element.node_ids for number, element in model.elements.items()},
        "types": sorted({type(element).__name__ for element in model.elements.values()}),
        "material": [material.e, material.nu, material.rho],
        "held": model.spcs[1][0].node_ids,
        "sets": {number: each.ids for number, each in model.sets.items()},
        "rejected": len(model.reject_lines) + len(model.reject_cards),
        "steps": steps,
    }


def ansys(path):
    from mapdl_archive import Archive

    archive = Archive(path, parse_vtk=False)
    return {
        "nodes": dict(zip(archive.nnum.tolist(), archive.nodes.tolist(), strict=True)),
        "elements": {int(element[8]): element[10:].tolist() for element in archive.elem},
        "types": archive.ekey.tolist(),
        "sets": {name: nodes.tolist() for name, nodes in archive.node_components.items()},
    }


if __name__ == "__main__":
    found = (nastran if sys.argv[1].endswith(".bdf") else ansys)(sys.argv[1])
    print("\n" + json.dumps(found))

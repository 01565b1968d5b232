"""Holds the houses that house.lua has written to what IfcOpenShell makes of them. Usage: house.py FOLDER"""

import sys
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate
import numpy
from ifcopenshell.util import element, geolocation, shape

# The lower corner, the upper corner and the volume of each body, in metres.
BODIES = {
    "Slab 1": ((0, 0, -0.2), (6, 4, 0), 6 * 4 * 0.2),
    "Slab 2": ((0, 0, 2.8), (6, 4, 3), 6 * 4 * 0.2),
    "Wall 1": ((0, 0, 0), (6, 0.2, 2.8), (6 * 2.8 - 0.9 * 2.1) * 0.2),
    "Wall 2": ((5.8, 0.2, 0), (6, 3.8, 2.8), 3.6 * 2.8 * 0.2),
    "Wall 3": ((0, 3.8, 0), (6, 4, 2.8), (6 * 2.8 - 1.2 * 1.2) * 0.2),
    "Wall 4": ((0, 0.2, 0), (0.2, 3.8, 2.8), 3.6 * 2.8 * 0.2),
    "Space 1": ((0.2, 0.2, 0), (5.8, 3.8, 2.8), 5.6 * 3.6 * 2.8),
    "Door 1": ((1.05, 0.075, 0), (1.95, 0.125, 2.1), 0.9 * 2.1 * 0.05),
    "Window 1": ((2.4, 3.875, 0.9), (3.6, 3.925, 2.1), 1.2 * 1.2 * 0.05),
}


def check(path: Path) -> None:
    model = ifcopenshell.open(path)
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, log)
    assert not log.statements, log.statements

    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    products = {product.Name: product for product in model.by_type("IfcProduct")}
    for name, (lower, upper, volume) in BODIES.items():
        body = ifcopenshell.geom.create_shape(settings, products[name])
        corners = shape.get_vertices(body.geometry)
        found = [*corners.min(axis=0), *corners.max(axis=0), shape.get_volume(body.geometry)]
        assert numpy.allclose(found, [*lower, *upper, volume], atol=1e-6), (path.name, name, found)

    door = products["Door 1"]
    assert element.get_container(door).Name == "Ground floor"
    assert element.get_container(products["Slab 2"]).Name == "Storey 2"
    assert element.get_pset(door, "Pset_DoorCommon", "FireRating") == "EI30"
    assert [link.is_a() for link in door.HasAssociations] == ["IfcRelAssociatesDocument"]
    assert geolocation.get_crs(model)["Name"] == "EPSG:25832"
    assert numpy.allclose(geolocation.auto_xyz2enh(model, 6, 4, 3), (500007, 4, 3))
    print("ok IfcOpenShell meshes", path.name)


for release in ["IFC4", "IFC4X3_ADD2", "IFC2X3"]:
    check(Path(sys.argv[1]) / f"{release}.ifc")

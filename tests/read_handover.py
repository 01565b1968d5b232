#!/usr/bin/env python3
"""Reads the models that tests/handover.rs leaves in a folder with IfcOpenShell, and holds them to what was asked for.

    HANDOVER_OUTPUT=target/handover cargo test --test handover && tests/read_handover.py target/handover
"""

import sys
from pathlib import Path
from urllib.parse import unquote

import ifcopenshell
import ifcopenshell.util.classification
import ifcopenshell.validate

TARGETS = [{"Upper wall", "Lower wall"}, {"Front door"}, {"Main building"}]


def expect(found, wanted, what):
    if found != wanted:
        sys.exit(f"{what}: found {found!r}, and not {wanted!r}")


def check_document(model, document, index):
    what = f"{model.schema} {document[0]}"
    if model.schema == "IFC2X3":
        references, date, media = document.DocumentReferences, document.ValidFrom, document.ElectronicFormat
        path = references[0].Location
        valid_from = f"{date.YearComponent}-{date.MonthComponent:02}-{date.DayComponent:02}"
        media_type = f"{media.MimeContentType}/{media.MimeSubtype}"
    else:
        references, valid_from, media_type = document.HasDocumentReferences, document.ValidFrom, document.ElectronicFormat
        path = unquote(document.Location)
    expect(len(references), 1, what)
    expect(path, f"handover/manuals/OM-{index:03} Übergabe.pdf", what)
    expect((document.Name, document.Status), (f"Manual {index}", "FINAL"), what)
    expect((valid_from, media_type), ("2026-02-01", "application/pdf"), what)
    is_revised = 11 <= index <= 15
    expect((document.Revision, document.LastRevisionTime is not None), ("B" if is_revised else "A", is_revised), what)
    links = [link for link in model.by_type("IfcRelAssociatesDocument") if link.RelatingDocument == references[0]]
    expect({it.Name for link in links for it in link.RelatedObjects}, TARGETS[index % 3], what)
    listed = [link.RelatingDocument for link in model.by_type("IfcProject")[0].HasAssociations if link.is_a("IfcRelAssociatesDocument")]
    expect(document in listed, not 2 <= index <= 10, f"{what} in the project's register")


def check(path):
    model = ifcopenshell.open(path)
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, logger, express_rules=True)
    expect(logger.statements, [], f"{path}: faults")

    documents = {}
    for document in model.by_type("IfcDocumentInformation"):
        documents.setdefault(document[0], document)
    for index in range(1, 61):
        check_document(model, documents[f"OM-{index:03}"], index)

    relations = {
        (link.RelatingDocument[0], link.RelationshipType): [it[0] for it in link.RelatedDocuments]
        for link in model.by_type("IfcDocumentInformationRelationship")
    }
    children = [f"OM-{index:03}" for index in range(2, 11)]
    wanted = {("OM-001", None): children, ("OM-020", "SUPERSEDED BY"): ["OM-061"], ("OM-021", "SUPERSEDED BY"): ["OM-021"]}
    expect(relations, wanted, f"{path}: relationships")

    for wall in model.by_type("IfcWall"):
        codes = {it[1]: it for it in ifcopenshell.util.classification.get_references(wall)}
        expect(sorted(codes), ["21", "EF_25_10"], f"{path}: {wall.Name}")
        system = ifcopenshell.util.classification.get_classification(codes["EF_25_10"])
        expect((system.Name, system.Edition), ("Elements", "2026"), f"{path}: {wall.Name}")
    print(f"{path}: as handed over")


for release in ["ifc2x3", "ifc4", "ifc4x3"]:
    check(Path(sys.argv[1]) / f"{release}.ifc")

"""Loads the official schemas under other names, and holds the findings on a corpus to those of the built-in ones.

Usage: own_schemas.py IFCLS SCHEMA_FOLDER CORPUS_FOLDER
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

# The findings that are about the name of the schema itself.
OF_THE_NAME = "schema-fallback,IFC101"


def other_name(name: str) -> str:
    """It has the same length, so that no column moves."""
    return "OWN" + name[3:]


def findings(ifcls: Path, folder: Path) -> set[str]:
    command = [str(ifcls), "check", ".", "--format", "json", "--profile", "buildingsmart", "--ignore", OF_THE_NAME]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if run.returncode not in (0, 1):
        sys.exit(run.stderr)
    return {re.sub(r"\bOWN(?=[24])", "IFC", json.dumps(finding)) for finding in json.loads(run.stdout)}


def main(ifcls: Path, schemas: Path, corpus: Path) -> None:
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        official, own, names = Path(first), Path(second), []
        for path in schemas.glob("*.exp"):
            text = path.read_text(encoding="latin-1")
            names.append(name := re.findall(r"^SCHEMA (\w+)", text, re.MULTILINE)[0])
            (own / f"{name}.exp").write_text(re.sub(rf"\b{name}\b", other_name(name), text), encoding="utf-8")
        (own / "ifcls.toml").write_text(f"schemas = {json.dumps([f'{name}.exp' for name in names])}")
        declaration = re.compile(rb"(FILE_SCHEMA\s*\(\s*\(\s*')(" + "|".join(names).encode() + rb")'")
        count = 0
        for path in sorted(corpus.rglob("*.ifc")):
            model = path.read_bytes()
            renamed = declaration.sub(lambda found: found[1] + other_name(found[2].decode()).encode() + b"'", model, 1)
            if renamed != model:
                count += 1
                (official / f"{count}-{path.name}").write_bytes(model)
                (own / f"{count}-{path.name}").write_bytes(renamed)
        expected, found = findings(ifcls, official), findings(ifcls, own)
    for finding in sorted(expected ^ found)[:20]:
        print("missing" if finding in expected else "extra", finding)
    print(f"own schemas: {len(expected & found)} findings shared in {count} models, {len(expected ^ found)} differ")
    sys.exit(expected != found or not expected)


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))

- id: ifcls
  name: ifcls
  description: Check IFC models. With --fix among its args, it applies the safe fixes.
  entry: ifcls check --force-exclude
  language: rust
  files: (?i)\.ifc(zip)?$
  require_serial: true

- id: ifcls-fmt
  name: ifcls fmt
  description: Format IFC models.
  entry: ifcls fmt --force-exclude
  language: rust
  files: (?i)\.ifc$
  require_serial: true

- id: ifcls
  name: ifcls
  description: Check IFC models. With --fix among its args, it applies the safe fixes.
  entry: ifcls check --force-exclude
  language: rust
  files: (?i)\.ifc(zip)?$
  require_serial: true

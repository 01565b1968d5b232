- id: ifcls
  name: ifcls
  description: Check IFC models. With --fix among its args, it applies the safe fixes.
  entry: ifcls check
  language: rust
  files: (?i)\.ifc(zip)?$
  require_serial: true

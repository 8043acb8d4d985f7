- id: mainspring
  name: mainspring check
  description: Finds the imports that will crash, without executing anything.
  entry: mainspring check
  # Not `python`: pre-commit would then activate the hook's own environment, in place of the project's.
  language: node
  # An edit to one file can break the import of another, so the whole project is checked.
  pass_filenames: false
  # pre-commit counts no deleted file as changed, and deleting a module breaks its importers.
  always_run: true

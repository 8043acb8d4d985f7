"""Each tool has `run(program, settings)`. It is imported where no file of the user's can shadow what it imports."""

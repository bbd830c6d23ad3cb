"""A file an engine. Each has `SECTIONS`: by name, functions that take a `Bench` and yield `Figure`s."""

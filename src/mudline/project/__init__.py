"""The project: its schema, its dotted paths and the files it is read from."""

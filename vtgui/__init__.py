"""The window. It shows and edits; every planning rule is in vtmodel."""

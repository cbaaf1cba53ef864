"""The input tables as the user sees them: their fields, their cells and their edits."""

"""Opening, saving, recovering and exporting the work."""

"""The source paper's models: as printed, and repaired."""

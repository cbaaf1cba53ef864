"""Turns each kind of file into grids of cells, with no thought yet of what they mean."""

"""Where things are: coastlines, ports, ways through the water, and layouts for ports without positions."""

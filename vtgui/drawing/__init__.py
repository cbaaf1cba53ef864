"""What the chart, the timeline and the report draw with. The same code paints the screen, a PNG and a PDF."""

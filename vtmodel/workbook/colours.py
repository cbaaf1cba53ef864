"""The colours of a saved workbook. The reader needs them too, to tell our fills from a user's."""

NAVY, GREY, RED = "1F3A5F", "667085", "B42318"
BAND, ESTIMATE = "F1F5FA", "FFF6DB"
FILL_COLOURS = (NAVY, BAND, ESTIMATE, "FFFFFF")

"""Files in and out: it reads a user's spreadsheets by their meaning, and saves the document."""

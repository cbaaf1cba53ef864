"""Times and prices plans. Every figure that a user sees comes from here."""

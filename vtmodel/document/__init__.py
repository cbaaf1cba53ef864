"""What the user has open, and the steps that change it."""

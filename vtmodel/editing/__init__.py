"""Changes to a plan that the user makes by hand, and their prices."""

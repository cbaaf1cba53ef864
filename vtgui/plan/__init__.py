"""The right side of the desk: the plan, its figures, and the commands that edit it."""

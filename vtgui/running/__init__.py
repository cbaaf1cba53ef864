"""What a scheduler does while the plan is being sailed: orders, delays, re-planning and moving on."""

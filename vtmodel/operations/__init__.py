"""What a scheduler does with a plan: edit it, question it, re-plan, plan the return and compare."""

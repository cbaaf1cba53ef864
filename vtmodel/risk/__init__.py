"""What delays do to a plan, and plans that survive them. docs/delays.md describes the model."""

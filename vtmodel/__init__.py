"""Plans vessel trains."""

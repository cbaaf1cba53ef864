"""Local search, which finds good plans quickly and proves nothing."""

"""The frame round the work: menus, pages, inline messages and appearance."""

"""The Compare page: named what-ifs, two at a time."""

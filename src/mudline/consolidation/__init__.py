"""Project -> column and schedule -> compiled kernel -> result."""

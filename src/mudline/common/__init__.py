"""What every layer shares: errors, units, files and validated data."""

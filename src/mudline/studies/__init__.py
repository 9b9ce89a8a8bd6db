"""Many runs of one project: charts, design, uncertainty and site maps."""

"""Many runs of one project: the batch engine, and charts, design, uncertainty and site maps on it."""

"""One least-squares core, and what is fitted to what."""

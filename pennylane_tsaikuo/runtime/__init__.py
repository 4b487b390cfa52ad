"""What long work needs of the Python process: progress bars, and changed settings."""

"""Scripts: reading them, testing a panel by them, and searching for one that fails."""

"""What several effects have in common."""

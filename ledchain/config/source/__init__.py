"""A panel file as text: reading it, finding a key's line, and reporting on it."""

"""The main loops of the launcher's children."""

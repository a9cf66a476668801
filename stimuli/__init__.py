"""Frequencies to frames, degrees to pixels, the window, boards and drawing."""

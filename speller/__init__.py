"""Keyboards, language, speech, maze, calibration, console, reports, launcher and command line."""

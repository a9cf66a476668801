"""Devices, simulated and replayed people, files, LSL and the recorder."""

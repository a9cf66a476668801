"""Cued protocols: their plan, the activity that runs one, and what is learned from it."""

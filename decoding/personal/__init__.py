"""Fitting the default decoder to one person."""

"""Drivers for headsets and amplifiers; each is an `acquisition.source.Source`."""

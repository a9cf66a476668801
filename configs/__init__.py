"""Typed settings, and the presets, alphabets and translations as data files."""

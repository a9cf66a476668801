"""EEG files as users bring them. docs/files.md lists the formats."""

"""A run on disk: settings, events and EEG on one clock. docs/sessions.md gives the format."""

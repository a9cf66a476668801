"""Sending a message to another program: the clipboard, or typing into its window."""

"""Self-contained HTML reports. docs/reports.md says how to read them."""

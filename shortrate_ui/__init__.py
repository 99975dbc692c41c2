"""The dashboard: page frame, controls, charts and the `shortrate` command."""

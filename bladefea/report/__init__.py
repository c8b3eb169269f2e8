"""The report: its pages and their charts."""

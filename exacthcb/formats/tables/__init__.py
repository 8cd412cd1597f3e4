"""From text to a table, and what a table means."""

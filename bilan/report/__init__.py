"""What goes out: summaries, tables and reporting templates."""

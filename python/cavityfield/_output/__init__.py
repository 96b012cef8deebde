"""Results as people read them: blocks of text and tables, and CSV or JSON."""

"""What goes out: files, and results in words."""

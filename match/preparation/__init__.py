"""What is done once for a template, whatever it is compared with. Start at `layout.prepare`."""

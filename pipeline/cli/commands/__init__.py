"""One file for each command. They import what they need when they run."""

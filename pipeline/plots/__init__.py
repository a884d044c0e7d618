"""Pictures of plain data. Most modules here import matplotlib, so import them only to draw."""

"""What every step of matching shares: constants, records, geometry and working memory."""

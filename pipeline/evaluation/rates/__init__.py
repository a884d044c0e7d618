"""Error rates from scores, and how sure they are."""

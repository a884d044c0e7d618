"""Running in blocks, on threads or on a cluster."""

"""From whatever holds a print to its template. Start reading at `reading.read`."""

"""From whatever holds a picture to 8-bit grey at a known resolution."""

"""The fixed-point arithmetic on which the networks run. Start reading at `layers`."""

"""The paper's alignment from many starts, bent to the skin. Start reading at `alignment.align`."""

"""From bytes to sheets of cells, whatever the encoding and the format."""

"""From a design's `curve` key to a shape or a motion law."""

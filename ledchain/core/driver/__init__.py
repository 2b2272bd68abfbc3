"""From the displays' frames to bytes and edges on a board's pins."""

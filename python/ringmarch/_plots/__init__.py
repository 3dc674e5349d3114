"""Drawing with Matplotlib. Each function takes axes or makes them, and returns them."""

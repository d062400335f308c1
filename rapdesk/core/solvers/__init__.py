"""Search methods, each a generator behind the interface in `interface`."""

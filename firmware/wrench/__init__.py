"""The device: drivers, screens, store, link and the loop that joins them."""

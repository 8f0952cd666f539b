"""Line fit: more data than unknowns."""

"""Where problems come from: presets, typed systems, uploads and field data."""

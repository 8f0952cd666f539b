"""From a table of positions and measurements to G. `case` says how a physics joins."""

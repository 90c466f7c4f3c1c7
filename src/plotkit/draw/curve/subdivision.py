from plotkit.draw.curve.triangle_subdivision import subdivide_evenly

evenly = subdivide_evenly  # SHIM

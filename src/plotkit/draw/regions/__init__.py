"""Where to draw: a shape, an SVG's areas, lettering or an image's silhouette."""

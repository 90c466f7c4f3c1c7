"""What an SVG looks like: resvg paints it, and its picture is traced."""

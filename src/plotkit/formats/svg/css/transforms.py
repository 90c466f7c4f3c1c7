from plotkit.formats.svg import transforms

Matrix = transforms.Matrix  # SHIM
attribute_matrix = transforms.parse_transform  # SHIM

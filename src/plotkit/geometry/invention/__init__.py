"""Systems that a seed invents. Once released, nothing here may change what a seed gives."""

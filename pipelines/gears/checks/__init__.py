"""The checks of meshes, of single gears, and of the room between gears."""

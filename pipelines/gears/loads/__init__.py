"""Gears under load: the torques, the stress in each tooth, and whether that is borne."""

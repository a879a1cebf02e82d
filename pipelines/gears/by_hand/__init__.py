"""How a train is changed by hand, in the studio."""

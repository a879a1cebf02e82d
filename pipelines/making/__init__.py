"""What any part needs in order to be made: a hub, and a tool that reaches."""

"""What a design file may say: one module for each kind of mechanism."""

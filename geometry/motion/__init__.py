"""Motion laws, cam profiles and linkages."""

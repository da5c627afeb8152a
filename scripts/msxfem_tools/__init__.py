"""What the scripts share: running msxfem, and reading and drawing its results."""

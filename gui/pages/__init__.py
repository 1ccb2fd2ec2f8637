"""What fills the main part of the window."""

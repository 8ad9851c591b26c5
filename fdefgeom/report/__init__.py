"""Results as text, figures and web pages."""

"""The Pruefer shooting solver."""

"""Scripts for those who maintain the repository."""

"""What a user can ask for. A problem is frozen and validated, and knows its target classically."""

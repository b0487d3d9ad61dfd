"""What all routes share: bodies, errors, admission."""

"""What the protocols are: declarations that read like the tables of the standards."""

"""What is not a block: definitions, control statements, procedures, and input and output."""

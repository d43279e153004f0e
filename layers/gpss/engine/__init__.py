"""What a translated model runs on: transactions, their scheduling, and operands."""

"""What a case is made of, and how cases are found."""

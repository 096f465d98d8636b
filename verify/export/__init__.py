"""What someone needs to pose a case in another solver."""

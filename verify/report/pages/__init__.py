"""What each page of a report says."""

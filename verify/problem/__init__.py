"""What is asked: geometry, materials and conditions, as frozen, validated data."""

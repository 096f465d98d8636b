"""The ladder of meshes that follows a problem's body and its scales."""

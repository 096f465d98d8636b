"""VTK's formats, which hold meshes and results alike."""

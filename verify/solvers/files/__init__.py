"""Result files as a source of answers."""

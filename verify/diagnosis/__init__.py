"""Why a solver is wrong, whatever the source of its answers."""

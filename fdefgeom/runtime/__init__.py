"""How work is run: compiled, on threads or in a process, with progress and a time limit."""

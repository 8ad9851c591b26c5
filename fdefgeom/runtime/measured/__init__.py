"""Time a job and measure its memory, in a process of its own that is killed at the limits."""

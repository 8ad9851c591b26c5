"""The technology as a polyhedral cone: its generators, its boundary and their certificate."""

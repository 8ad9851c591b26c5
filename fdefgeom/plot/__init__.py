"""Figures. Each function draws on the axes `ax`, or on a new figure, and returns the axes."""

from .coverage_chart import coverage
from .cumulative_chart import cumulative
from .densities_chart import densities
from .frontier_chart import frontier
from .groups_chart import groups
from .incidence_chart import incidence
from .intervals_chart import intervals
from .ladder_chart import ladder
from .modes_chart import modes
from .panel_chart import panel
from .profile_chart import performance_profile
from .rates_chart import substitution_rates
from .scaling_chart import scaling
from .scores_chart import scores
from .surface_chart import surface
from .targets_chart import targets

__all__ = [
    "coverage",
    "cumulative",
    "densities",
    "frontier",
    "groups",
    "incidence",
    "intervals",
    "ladder",
    "modes",
    "panel",
    "performance_profile",
    "scaling",
    "scores",
    "substitution_rates",
    "surface",
    "targets",
]

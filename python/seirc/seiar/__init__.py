"""An SEIR model with an asymptomatic stage: its closed forms, its daily steps, and their inverse."""

from .daily import project
from .disease import Disease, TraceableInfectees, TracingCases
from .inversion import transmission_from_deaths

__all__ = ["Disease", "TraceableInfectees", "TracingCases", "project", "transmission_from_deaths"]

"""Recorders and their files."""

from .output import Output
from .recorder import Envelope, Interval, Recorder, recorders

__all__ = ["Envelope", "Interval", "Output", "Recorder", "recorders"]

"""The integer-only, hardware-free core that the wrench and the PC tool share."""

VERSION = "2.0.0"

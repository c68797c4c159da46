"""Drives cases through two states while everything that can fail does. See tests/faults."""

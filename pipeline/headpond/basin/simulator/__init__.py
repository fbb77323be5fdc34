"""The basin in real years, run by fixed rules and with no foresight. docs/operation.md states the rules."""

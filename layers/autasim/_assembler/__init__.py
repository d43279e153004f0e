"""From a description in AUTASCRIP to a program and a template of its data."""

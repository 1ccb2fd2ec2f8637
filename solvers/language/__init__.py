"""The model language: expressions, model files and their typeset form."""

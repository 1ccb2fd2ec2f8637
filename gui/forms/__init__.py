"""Forms, generated from models and from declared settings."""

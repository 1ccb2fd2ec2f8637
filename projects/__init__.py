"""What a user owns and asks: scenarios, studies, files, figures, reports and commands."""

VERSION = "0.1.0"

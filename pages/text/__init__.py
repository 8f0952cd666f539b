"""Words: translation, findings, and numbers and other people's text as Markdown."""

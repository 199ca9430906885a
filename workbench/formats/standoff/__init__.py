"""Formats that give spans as offsets into a text: brat, doccano, Prodigy and Label Studio."""

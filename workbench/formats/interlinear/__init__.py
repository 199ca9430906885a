"""Interlinear glossed text: Toolbox and FLEx. Their words become the tokens."""

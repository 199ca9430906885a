"""What a team needs kept: sentences' identities, parts, who has what, and conflicts."""

"""Small widgets that several pages share. All of them show text as it was typed."""

"""The Search page: a concordance whose hits can be retagged."""

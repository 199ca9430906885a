"""The hidden Markov model: counted from gold, given as tables, or fitted by Baum-Welch."""

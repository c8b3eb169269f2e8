"""What is said of the inputs themselves: which need approval, and which look mistyped."""

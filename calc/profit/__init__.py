"""The profit provision: yields, cost of capital, and the internal rate of return model."""

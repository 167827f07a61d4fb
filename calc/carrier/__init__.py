"""Rates from loss costs and a multiplier, for a carrier or for the residual market."""

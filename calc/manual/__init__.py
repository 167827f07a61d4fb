"""The manual: its classes, its rates and minimum premiums, and their effect on policyholders."""

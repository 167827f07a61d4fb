"""Classification ratemaking: from class experience to the rate pages."""

"""A package, so that its files share one browser and one started site, which end with it."""

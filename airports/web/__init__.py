"""What every page shares: who may open it, forms, and the admin's base classes."""

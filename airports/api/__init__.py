"""What every REST route shares: sign-in, errors, filters, pages and safe repeats."""

"""The pages through which a file is uploaded, reviewed and imported."""

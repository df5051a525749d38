"""How flights and requests come in: by hand, in files, in airline messages and over REST."""

"""Pages that span the apps: home, first run, navigation, erasure and the admin site."""

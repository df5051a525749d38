"""The rules that the live system, the simulator and the reports share. No Django."""

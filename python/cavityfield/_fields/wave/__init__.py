"""The wave solution: from a scenario to Yee's grid, and from the core's phasors to fields and powers."""

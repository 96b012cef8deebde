"""The exposure standards: their levels, averaging times, exemptions and rules."""

"""The blade group: static strength, fatigue, the user's own load cases and natural modes."""

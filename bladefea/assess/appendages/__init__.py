"""The appendages group: ice loads on pods, rudders, nozzles and machinery."""

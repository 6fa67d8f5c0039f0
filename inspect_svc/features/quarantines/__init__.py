"""Lots that an engineer has put on hold: one by one, or by run or resin lot."""

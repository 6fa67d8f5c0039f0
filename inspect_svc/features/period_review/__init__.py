"""The review of a month or any period: yields, indices, late checks and open actions."""

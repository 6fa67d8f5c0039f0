"""What a whole, sound roll says about the mold."""

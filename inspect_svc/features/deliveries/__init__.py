"""What floor PCs sent that the server could not place. It waits for an engineer."""

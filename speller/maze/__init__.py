"""The maze of Caicedo and Cardona 2016, and the booth in which visitors play it."""

"""Read a filing folder into the inputs of `calc`, reporting every fault with its place."""

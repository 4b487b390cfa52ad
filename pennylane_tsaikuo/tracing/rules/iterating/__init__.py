"""Going through collections, and the iterators that do so."""

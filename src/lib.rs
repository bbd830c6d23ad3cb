//! netladder.

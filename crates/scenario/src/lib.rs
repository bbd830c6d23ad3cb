//! Reads scenario and topology files into a validated network.

//! Tuning fits and decoders for recorded neurons.

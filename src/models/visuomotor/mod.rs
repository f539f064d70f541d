//! The transformation from eye to shoulder, in neurons.

//! Self-organizing neural population codes.

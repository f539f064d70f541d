//! Dual quaternions and screw motions.

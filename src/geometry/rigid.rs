//! The instantaneous motion of a rigid body.

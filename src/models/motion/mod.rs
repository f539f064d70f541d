//! Neurons tuned to the motion of a rigid object.

//! Space and motion, without neurons. Angles are in radians unless a name says otherwise.

pub mod arm;
pub mod dual_quaternion;
pub mod eye_head;
pub mod rigid;
pub mod sphere;

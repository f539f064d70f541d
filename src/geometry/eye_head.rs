//! The chain from eye to head to shoulder.

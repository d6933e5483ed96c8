//! Pictures of a scene, with no GPU or display.

//! Walks a string and draws a scene.

//! One file a format, read and write.

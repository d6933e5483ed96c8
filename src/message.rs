//! From typed failures to the words of a diagnostic.

/// Lets `?` and `Diagnostic::error` take a failure where only its words are still wanted.
macro_rules! into_message {
    ($error:ty) => {
        impl From<$error> for String {
            fn from(error: $error) -> Self {
                error.to_string()
            }
        }
    };
}

/** Defined by the compiler's command line, in the test build alone. */
declare const SCHEDULED: i32;

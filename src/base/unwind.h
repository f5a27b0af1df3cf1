/* Exceptions that pass through flip9. A window procedure that runs inside one of its methods may throw, or call
 * longjmp, and the program may catch that around the method. C has no destructors, so whatever the method holds at
 * that point must be let go of here. */
#pragma once

/* Calls `body`. If an exception leaves it, calls `on_unwind` as the exception passes, and lets the exception go on. */
void call_guarded(void (*body)(void *context), void (*on_unwind)(void *context), void *context);

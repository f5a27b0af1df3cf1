/* More ways in which the simulated driver can be hard on its caller. simdisplay_configure ends all of them. */
#pragma once

#include "simdisplay.h"

#include <stddef.h>

/* What a Vulkan function that has a result does before its work. Both parts also work in virtual time. */
struct simdisplay_habit {
    const char *call;
    uint32_t one_in;  /* It does so in one of this many calls, by chance. 0 is every call. */
    int64_t delay_ns; /* It takes this long. */
    HWND sends_to;    /* Then it sends this window WM_USER, and waits for the answer. */
};

/* Replaces the earlier habits. There may be up to 16. */
SIMDISPLAY_API void simdisplay_set_habits(const struct simdisplay_habit *habits, size_t count);

/* As simdisplay_block_calls, but for one call only: later ones get through. */
SIMDISPLAY_API void simdisplay_block_next_call(const char *name);

/* Calls `function` from this DLL's DllMain at exit, when all other threads are dead. */
SIMDISPLAY_API void simdisplay_call_at_exit(void (*function)(void));

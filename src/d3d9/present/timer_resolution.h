/* The system's timer ticks every millisecond while a chain has D3DPRESENT_INTERVAL_ONE, as with Microsoft's Direct3D.
 * Games that call Sleep(1) in each frame count on that, and lose a whole tick of 15.6 ms without it. Any thread. */
#pragma once

#include <stdbool.h>

/* Asks for the fine tick, or gives it up. `*is_raised` is the caller's record of which holds, and starts as false. */
void timer_resolution_set(bool *is_raised, bool raises);

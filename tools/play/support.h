/* What every Windows part of the player uses. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <unknwn.h>

/* QueryPerformanceCounter, which the display's statistics and the sound device's clock both count in. */
double seconds_now(void);
double seconds_from_qpc(int64_t time_qpc);
int64_t qpc_from_seconds(double seconds);

/* False, with a message that names `what`, if Direct3D's `result` is a failure. */
bool succeeded(HRESULT result, const char *what);

/* Takes any COM object, or NULL. */
void release(void *object);

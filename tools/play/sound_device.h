/* The default sound device. It counts in samples, each of which is a value for every channel. One thread. */
#pragma once

#include "support.h"

#include <mmreg.h>

struct sound_device;

/* It starts stopped, and buffers about a second. Close it whatever this returns. */
HRESULT sound_device_open(struct sound_device **opened, const WAVEFORMATEX *format);
void sound_device_close(struct sound_device *device);

/* How many samples can be written now. */
HRESULT sound_device_room(struct sound_device *device, uint32_t *count);

/* NULL `samples` are silence. */
HRESULT sound_device_write(struct sound_device *device, const uint8_t *samples, uint32_t count);

HRESULT sound_device_set_running(struct sound_device *device, bool running);

/* Drops what a stopped device has not played, and starts its clock anew. */
HRESULT sound_device_clear(struct sound_device *device);

/* By `system_seconds` (see seconds_now), the listener had heard so many seconds of what was written. */
HRESULT sound_device_position(struct sound_device *device, double *played_seconds, double *system_seconds);

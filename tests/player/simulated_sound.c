/* flip9-play's sound device, and its user, in the simulated display's virtual time.
 *
 *     SOUND_SPEED=1.001         the device's clock, against the system's
 *     KEYS="2.5:32 4:39"        seconds from the start, and the virtual key that is pressed then
 *
 * The device is heard 30 ms after it starts, and its position moves in steps of 10 ms. It prints "beep TIME LENGTH"
 * when a loud stretch of what it was given begins to be heard, and "key TIME KEY". Times are the system's seconds. */
#include "sound_device.h"

#include "base/util.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define LATENCY_SECONDS 0.03
#define STEP_SECONDS 0.01
#define LONGEST_QUIET_SECONDS 0.01 /* Inside a beep. */

enum {
    LOUD = 8000,
    MAX_BEEPS = 16,
};

struct beep {
    uint64_t first, last; /* Samples. */
};

struct sound_device {
    double rate, speed;
    uint32_t channels;
    bool running;
    uint64_t written;
    double played, played_until; /* So many samples had been heard by that time. */
    struct beep beeps[MAX_BEEPS];
    uint64_t beeps_found, beeps_heard;
};

static DWORD WINAPI press_keys(void *script)
{
    const double start = seconds_now();

    for (char *rest = script; *rest;) {
        const double wait = start + strtod(rest, &rest) - seconds_now();
        const unsigned long key = strtoul(rest + 1, &rest, 10);

        Sleep((DWORD)(fmax(wait, 0) * 1000));
        printf("key %.6f %lu\n", seconds_now(), key);
        PostMessageA(FindWindowA("flip9-play", NULL), WM_KEYDOWN, key, 0);
        /* Virtual time does not see messages. This makes each thread that waits for one look again. */
        SetEvent(NULL);
    }
    return 0;
}

HRESULT sound_device_open(struct sound_device **opened, const WAVEFORMATEX *format)
{
    const char *speed = getenv("SOUND_SPEED");
    char *keys = getenv("KEYS");

    *opened = calloc(1, sizeof(**opened));
    if (!*opened || format->wBitsPerSample != 16)
        return E_FAIL;
    (*opened)->rate = format->nSamplesPerSec;
    (*opened)->channels = format->nChannels;
    (*opened)->speed = speed ? strtod(speed, NULL) : 1;
    if (keys)
        CloseHandle(CreateThread(NULL, 0, press_keys, keys, 0, NULL));
    return S_OK;
}

static void advance(struct sound_device *device)
{
    const double now = seconds_now(), rate = device->rate * device->speed;

    if (!device->running || now <= device->played_until)
        return;

    const double played = fmin(device->played + (now - device->played_until) * rate, (double)device->written);

    for (; device->beeps_heard < device->beeps_found; device->beeps_heard++) {
        const struct beep *beep = &device->beeps[device->beeps_heard % MAX_BEEPS];

        if ((double)beep->first >= played)
            break;
        printf("beep %.6f %.3f\n", device->played_until + ((double)beep->first - device->played) / rate,
               (double)(beep->last - beep->first) / device->rate);
    }
    device->played = played;
    device->played_until = now;
}

void sound_device_close(struct sound_device *device)
{
    if (device)
        advance(device);
    free(device);
}

HRESULT sound_device_room(struct sound_device *device, uint32_t *count)
{
    advance(device);
    *count = (uint32_t)(device->rate - ((double)device->written - floor(device->played)));
    return S_OK;
}

HRESULT sound_device_write(struct sound_device *device, const uint8_t *samples, uint32_t count)
{
    for (size_t i = 0; samples && i < count; i++) {
        const uint64_t at = device->written + i;
        struct beep *newest = &device->beeps[(device->beeps_found - 1) % MAX_BEEPS];

        if (abs(((const int16_t *)samples)[i * device->channels]) < LOUD)
            continue;
        if (device->beeps_found && (double)(at - newest->last) < LONGEST_QUIET_SECONDS * device->rate)
            newest->last = at;
        else
            device->beeps[device->beeps_found++ % MAX_BEEPS] = (struct beep){at, at};
    }
    device->written += count;
    return S_OK;
}

HRESULT sound_device_set_running(struct sound_device *device, bool running)
{
    advance(device);
    device->running = running;
    device->played_until = seconds_now() + LATENCY_SECONDS;
    return S_OK;
}

HRESULT sound_device_clear(struct sound_device *device)
{
    if (device->running)
        return E_FAIL;
    *device = (struct sound_device){.rate = device->rate, .speed = device->speed, .channels = device->channels};
    return S_OK;
}

HRESULT sound_device_position(struct sound_device *device, double *played_seconds, double *system_seconds)
{
    advance(device);
    *played_seconds = floor(device->played / device->rate / STEP_SECONDS) * STEP_SECONDS;
    *system_seconds = seconds_now();
    return S_OK;
}

/* WASAPI in shared mode. */
#include "sound_device.h"

#include <initguid.h>

#include <audioclient.h>
#include <mmdeviceapi.h>
#include <stdlib.h>
#include <string.h>

#define TICKS_PER_SECOND 10000000

/* With these, Windows converts any rate and number of channels to the mixer's. */
#ifndef AUDCLNT_STREAMFLAGS_AUTOCONVERTPCM
#define AUDCLNT_STREAMFLAGS_AUTOCONVERTPCM 0x80000000
#define AUDCLNT_STREAMFLAGS_SRC_DEFAULT_QUALITY 0x08000000
#endif

struct sound_device {
    IAudioClient *client;
    IAudioRenderClient *output;
    IAudioClock *clock;
    UINT32 capacity, sample_bytes;
    UINT64 clock_frequency;
};

static HRESULT activate_default_device(IAudioClient **client)
{
    IMMDeviceEnumerator *devices = NULL;
    IMMDevice *device = NULL;
    HRESULT result =
        CoCreateInstance(&CLSID_MMDeviceEnumerator, NULL, CLSCTX_ALL, &IID_IMMDeviceEnumerator, (void **)&devices);

    if (SUCCEEDED(result))
        result = IMMDeviceEnumerator_GetDefaultAudioEndpoint(devices, eRender, eMultimedia, &device);
    if (SUCCEEDED(result))
        result = IMMDevice_Activate(device, &IID_IAudioClient, CLSCTX_ALL, NULL, (void **)client);
    release(device);
    release(devices);
    return result;
}

HRESULT sound_device_open(struct sound_device **opened, const WAVEFORMATEX *format)
{
    const DWORD flags = AUDCLNT_STREAMFLAGS_AUTOCONVERTPCM | AUDCLNT_STREAMFLAGS_SRC_DEFAULT_QUALITY;
    struct sound_device *device = *opened = calloc(1, sizeof(*device));

    if (!device)
        return E_OUTOFMEMORY;
    device->sample_bytes = format->nBlockAlign;

    HRESULT result = activate_default_device(&device->client);

    if (SUCCEEDED(result))
        result =
            IAudioClient_Initialize(device->client, AUDCLNT_SHAREMODE_SHARED, flags, TICKS_PER_SECOND, 0, format, NULL);
    if (SUCCEEDED(result))
        result = IAudioClient_GetBufferSize(device->client, &device->capacity);
    if (SUCCEEDED(result))
        result = IAudioClient_GetService(device->client, &IID_IAudioRenderClient, (void **)&device->output);
    if (SUCCEEDED(result))
        result = IAudioClient_GetService(device->client, &IID_IAudioClock, (void **)&device->clock);
    return FAILED(result) ? result : IAudioClock_GetFrequency(device->clock, &device->clock_frequency);
}

void sound_device_close(struct sound_device *device)
{
    if (!device)
        return;
    release(device->clock);
    release(device->output);
    release(device->client);
    free(device);
}

HRESULT sound_device_room(struct sound_device *device, uint32_t *count)
{
    UINT32 queued = device->capacity;
    const HRESULT result = IAudioClient_GetCurrentPadding(device->client, &queued);

    *count = device->capacity - queued;
    return result;
}

HRESULT sound_device_write(struct sound_device *device, const uint8_t *samples, uint32_t count)
{
    BYTE *buffer;
    const HRESULT result = IAudioRenderClient_GetBuffer(device->output, count, &buffer);

    if (FAILED(result))
        return result;
    if (samples)
        memcpy(buffer, samples, (size_t)count * device->sample_bytes);
    return IAudioRenderClient_ReleaseBuffer(device->output, count, samples ? 0 : AUDCLNT_BUFFERFLAGS_SILENT);
}

HRESULT sound_device_set_running(struct sound_device *device, bool running)
{
    return running ? IAudioClient_Start(device->client) : IAudioClient_Stop(device->client);
}

HRESULT sound_device_clear(struct sound_device *device)
{
    return IAudioClient_Reset(device->client);
}

HRESULT sound_device_position(struct sound_device *device, double *played_seconds, double *system_seconds)
{
    UINT64 position = 0, time = 0;
    const HRESULT result = IAudioClock_GetPosition(device->clock, &position, &time);

    *played_seconds = (double)position / (double)device->clock_frequency;
    *system_seconds = (double)time / TICKS_PER_SECOND;
    return result;
}

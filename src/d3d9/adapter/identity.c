/* Who the adapter says it is. Games look the vendor up in a table, and compare the driver's version with a minimum. */
#include "base/settings/settings.h"
#include "d3d9/present/present.h"

#include <stdio.h>

struct identity {
    uint32_t vendor_id;
    uint32_t device_id;      /* For a GPU that only poses as this vendor's, */
    const char *description; /* and its name. */
    const char *drivers[2];  /* For 32- and 64-bit programs. */
    uint16_t driver_version[4];
};

/* A GPU of any other vendor poses as the first, whose vendor formats flip9 follows. */
static const struct identity identities[] = {
    {VENDOR_AMD, 0x67df, "Radeon RX 580 Series", {"aticfx32.dll", "aticfx64.dll"}, {31, 0, 21912, 14}},
    {VENDOR_NVIDIA, 0x1c03, "NVIDIA GeForce GTX 1060", {"nvldumd.dll", "nvldumdx.dll"}, {31, 0, 15, 5222}},
    {VENDOR_INTEL, 0x3e92, "Intel(R) UHD Graphics 630", {"igdumdim32.dll", "igdumdim64.dll"}, {31, 0, 101, 2128}},
};

/* GetAdapterIdentifier's level for a certified driver that gives no date. */
#define WHQL_CERTIFIED 1

static const struct identity *identity_of(uint32_t vendor_id)
{
    for (size_t i = 0; i < ARRAY_COUNT(identities); i++) {
        if (identities[i].vendor_id == vendor_id)
            return &identities[i];
    }
    return &identities[0];
}

/* The vendor that the settings ask for in place of the GPU's own, or 0. */
static uint32_t chosen_vendor(const struct render_adapter *gpu)
{
    const struct settings *settings = settings_get();

    if (settings->vendor_id)
        return settings->vendor_id;
    if (settings->hide_vendor != identity_of(gpu->vendor_id)->vendor_id)
        return 0;
    return settings->hide_vendor == VENDOR_AMD ? VENDOR_NVIDIA : VENDOR_AMD;
}

void direct3d_choose_identity(struct direct3d *direct3d)
{
    const struct render_adapter *gpu = direct3d->gpu;
    const struct settings *settings = settings_get();
    const uint32_t chosen = chosen_vendor(gpu);
    const struct identity *identity = identity_of(chosen ? chosen : gpu->vendor_id);

    direct3d->vendor_id = chosen ? chosen : identity->vendor_id;
    direct3d->device_id = direct3d->vendor_id == gpu->vendor_id ? gpu->device_id : identity->device_id;
    if (settings->device_id)
        direct3d->device_id = settings->device_id;
}

/* Some games look for the vendor in the name, so a user who asks for another vendor gets its name too. */
static const char *description_of(const struct direct3d *direct3d)
{
    const uint32_t chosen = chosen_vendor(direct3d->gpu);
    const struct identity *identity = identity_of(chosen);
    const bool disguised = identity->vendor_id == chosen && chosen != direct3d->gpu->vendor_id;

    if (*settings_get()->adapter_name)
        return settings_get()->adapter_name;
    return disguised ? identity->description : direct3d->gpu->name;
}

HRESULT WINAPI direct3d_GetAdapterIdentifier(IDirect3D9Ex *iface, UINT adapter, DWORD flags,
                                             D3DADAPTER_IDENTIFIER9 *identifier)
{
    const struct direct3d *direct3d = direct3d_from(iface);
    const struct identity *identity = identity_of(direct3d->vendor_id);
    const uint16_t *version = identity->driver_version;
    D3DADAPTER_IDENTIFIER9 answer = {
        .DriverVersion.HighPart = MAKELONG(version[1], version[0]),
        .DriverVersion.LowPart = MAKELONG(version[3], version[2]),
        .VendorId = direct3d->vendor_id,
        .DeviceId = direct3d->device_id,
        .WHQLLevel = (flags & D3DENUM_WHQL_LEVEL) || direct3d->extended ? WHQL_CERTIFIED : 0,
    };

    if (!identifier)
        return invalid_call("no place for the identifier");
    if (!adapter_device_name(adapter, answer.DeviceName))
        return refuse_quietly(D3DERR_INVALIDCALL, "there is no adapter %u", adapter);
    snprintf(answer.Driver, sizeof(answer.Driver), "%s", identity->drivers[sizeof(void *) == 8]);
    snprintf(answer.Description, sizeof(answer.Description), "%.*s", (int)sizeof(answer.Description) - 1,
             description_of(direct3d));
    memcpy(&answer.DeviceIdentifier, direct3d->gpu->uuid, sizeof(answer.DeviceIdentifier));
    *identifier = answer;
    return D3D_OK;
}

/* As on Windows, the monitors of one GPU share its LUID. */
HRESULT WINAPI direct3d_GetAdapterLUID(IDirect3D9Ex *iface, UINT adapter, LUID *luid)
{
    const struct render_adapter *gpu = direct3d_from(iface)->gpu;
    uint64_t made_up = hash_bytes(gpu->uuid, sizeof(gpu->uuid));

    if (!luid || !adapter_exists(adapter))
        return invalid_call("there is no adapter %u, or no place for its LUID", adapter);
    memcpy(luid, gpu->has_luid ? (const void *)gpu->luid : &made_up, sizeof(*luid));
    return D3D_OK;
}

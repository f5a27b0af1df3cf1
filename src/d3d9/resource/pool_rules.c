/* What textures, surfaces and buffers may do in each pool. */
#include "d3d9/resource/internal.h"

HRESULT resource_check_pool(const struct device *device, D3DPOOL pool, DWORD usage, const HANDLE *shared)
{
    if (shared && !device->extended)
        return refuse(E_NOTIMPL, "only a Direct3D 9Ex device takes a shared handle");
    if ((DWORD)pool > D3DPOOL_SCRATCH)
        return invalid_call("%u is no pool", pool);
    if (pool == D3DPOOL_MANAGED && device->extended)
        return invalid_call("Direct3D 9Ex has no D3DPOOL_MANAGED");
    if (usage & D3DUSAGE_DYNAMIC && (pool == D3DPOOL_MANAGED || pool == D3DPOOL_SCRATCH))
        return invalid_call("a dynamic resource is in D3DPOOL_DEFAULT or D3DPOOL_SYSTEMMEM");
    return D3D_OK;
}

DWORD resource_set_priority(const struct device *device, D3DPOOL pool, DWORD *priority, DWORD value)
{
    const DWORD old = *priority;

    if (pool == (device->extended ? D3DPOOL_DEFAULT : D3DPOOL_MANAGED))
        *priority = value;
    return old;
}
